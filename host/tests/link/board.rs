//! A board and its two chips, written from docs/link.md: a released one, or today's.

use ht162x_host::spec::link::Reply;

pub const LANES: usize = 2;
pub const DRIVE: u16 = 1;
pub const REFRESH: u16 = 2;
pub const PEEK: u16 = 4;
pub const ANY_RATE: u16 = 8;

/// What reached the chips.
#[derive(Clone, Debug, PartialEq)]
pub enum Work {
    Frame,
    Repaint,
    Commands(Vec<u8>),
}

pub struct Board {
    /// None on a released board.
    pub features: Option<u16>,
    pub clock: u32,
    pub baud: u32,
    pub greeted: bool,
    pub expected: u8,
    pub owner: u16,
    pub wr_half: u16,
    pub lcd_on: bool,
    /// Each lane of address 0, then of the next.
    pub ram: [u8; 32 * LANES],
    /// Requests of this kind are refused.
    pub refuses: u8,
    /// Reads of this RAM come back wrong.
    pub misreads: Option<[u8; 32 * LANES]>,
}

impl Board {
    pub fn new(features: Option<u16>, clock: u32) -> Self {
        Self {
            features,
            clock,
            baud: if clock > 12_000_000 { 4_000_000 } else { 1_000_000 },
            greeted: false,
            expected: 0,
            owner: 0,
            wr_half: 0,
            lcd_on: false,
            ram: [9; 32 * LANES],
            refuses: 0,
            misreads: None,
        }
    }

    pub fn follows(&self) -> bool {
        self.features.is_some_and(|features| features & ANY_RATE != 0)
    }

    /// A request is framed like a reply.
    pub fn serve(&mut self, request: &Reply) -> (Reply, Option<Work>) {
        let word = u16::from_le_bytes([request.body[0], request.body[1]]);
        let mut kind = request.kind;
        let mut body = Vec::new();
        let mut work = None;
        match kind {
            1 => {
                self.greeted = true;
                self.owner = word;
                body = self.report(word);
            }
            _ if !self.greeted => kind = 0x81,
            12 if self.features.is_some() => body = self.report(word),
            _ if request.next != self.expected => kind = 0x80,
            _ => {
                self.expected = self.expected.wrapping_add(1);
                match kind {
                    _ if kind == self.refuses => kind = 0x83,
                    2 => body = self.report(word),
                    9 => body = self.read(),
                    _ => work = self.run(kind, word, &request.body[2..]),
                }
            }
        }
        (Reply { kind, next: self.expected, body }, work)
    }

    fn run(&mut self, kind: u8, word: u16, rest: &[u8]) -> Option<Work> {
        let at = usize::from(rest[0]) * LANES;
        let last = rest[1];
        let payload = &rest[2..];
        match kind {
            4 => self.wr_half = word,
            6 | 7 => {
                let nibbles = payload.iter().flat_map(|byte| [byte & 15, byte >> 4]);
                self.ram[at..].iter_mut().zip(nibbles).for_each(|(old, new)| *old = new);
                return Some(if kind == 6 { Work::Frame } else { Work::Repaint });
            }
            8 => {
                self.lcd_on |= payload.contains(&0x03);
                return Some(Work::Commands(payload.into()));
            }
            10 => {
                let nibble = &mut self.ram[at + word.trailing_zeros() as usize];
                *nibble = if last & 1 == 1 { *nibble | last >> 4 } else { *nibble & !(last >> 4) };
            }
            _ => {}
        }
        None
    }

    fn read(&self) -> Vec<u8> {
        let wrong = u8::from(self.misreads == Some(self.ram));
        self.ram.chunks(2).map(|pair| (pair[0] | pair[1] << 4) ^ wrong).collect()
    }

    fn report(&self, word: u16) -> Vec<u8> {
        let clock = [self.clock as u16, (self.clock >> 16) as u16];
        let mut words = vec![1, word, LANES as u16, 8191, clock[0], clock[1], 0, 0, 0, 0, 0];
        words.extend(self.features.into_iter().flat_map(|features| [features, self.owner, 0]));
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }
}
