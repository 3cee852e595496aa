//! Works out what a driver meant, from a transaction whose bits are out of step.

use ht162x_spec::bus::{COMMAND_BITS, ID_BITS};
use ht162x_spec::{Command, Family};

use crate::Time;
use crate::bus::transaction::{Kind, MOST_BITS, Transaction};
use crate::chip::interface::{Action, Edge, Interface, decode};

const CODE_BITS: usize = COMMAND_BITS as usize - 1;

/// A transaction that the chip misread, because it had too many bits or too few.
#[derive(Clone, Debug)]
pub struct FramingError {
    pub start: Time,
    pub end: Time,
    /// The commands that were meant, and did not arrive.
    pub lost: Vec<Command>,
    /// What happened, in words such as `turned SYS EN into a read`.
    pub effect: String,
}

impl FramingError {
    /// Recognises commands that were sent without their ninth bit.
    pub fn eight_bit_commands(transaction: &Transaction) -> Option<Self> {
        if transaction.kind() != Kind::Command {
            return None;
        }
        // Some drivers add the ninth bit once, at the end. Byte-wide SPI always leaves five over.
        let codes = all_bits(transaction)?[ID_BITS as usize..].chunks_exact(CODE_BITS);
        let is_one_command = codes.len() == 1 && transaction.spare_bits == 0;
        if codes.len() == 0 || codes.remainder().len() > 1 || is_one_command {
            return None;
        }
        let code = |bits: &[(Time, bool)]| bits.iter().fold(0, |code, bit| code << 1 | bit.1 as u8);
        let meant: Vec<u8> = codes.map(code).collect();
        let family = transaction.family;
        if meant.iter().any(|&code| decode(code, family).is_none()) {
            return None;
        }
        let error = Self::new(transaction, &meant, names(&meant, family));
        // Nine codes of eight bits leave no spare bit. Then only a lost start-up gives them away.
        let is_start_up = [Command::SysEn, Command::LcdOn].iter().all(|it| error.lost.contains(it));
        (transaction.spare_bits > 0 || is_start_up).then_some(error)
    }

    /// Recognises a transaction that has one rise of WR too many, at the narrow phase that starts
    /// at `began`.
    pub fn stray_clock(transaction: &Transaction, began: Time) -> Option<Self> {
        let bits = all_bits(transaction)?;
        let stray = bits.iter().position(|&(rose, _)| rose >= began)?;
        let mut interface = Interface::default();
        let rest = bits[..stray].iter().chain(&bits[stray + 1..]);
        let (mut meant, mut address, mut nibbles) = (Vec::new(), 0, 0);
        for action in rest.filter_map(|&(_, bit)| interface.step(Edge::WrRise, bit)) {
            match action {
                Action::Command(code) => meant.push(code),
                Action::Address(first) => address = first,
                Action::Write { .. } => nibbles += 1,
                Action::Id(_) | Action::Read(_) => {}
            }
        }
        let words = match (nibbles, &meant[..]) {
            (0, []) => return None,
            (0, codes) => names(codes, transaction.family),
            _ => format!("a write at address {address}"),
        };
        (interface.spare_bits() == 0).then(|| Self::new(transaction, &meant, words))
    }

    fn new(transaction: &Transaction, meant: &[u8], words: String) -> Self {
        let Transaction { start, end, family, .. } = *transaction;
        let taken: Vec<u8> = transaction.commands().collect();
        let lost = meant.iter().filter(|code| !taken.contains(code));
        let effect = match transaction.kind() {
            Kind::Command if taken.is_empty() => format!("made the chip drop {words}"),
            Kind::Ignored => format!("made the chip ignore {words}"),
            Kind::Read => format!("turned {words} into a read"),
            Kind::Command if taken != meant => {
                format!("turned {words} into {}", names(&taken, family))
            }
            Kind::Write if !meant.is_empty() => format!("turned {words} into a write"),
            _ => format!("added a bit to {words}"),
        };
        Self { start, end, lost: lost.filter_map(|&code| decode(code, family)).collect(), effect }
    }

    /// Whether it lost a command without which the glass stays dark.
    pub fn darkens(&self) -> bool {
        use Command::*;
        self.lost.iter().any(|command| matches!(command, SysEn | LcdOn | Bias(..)))
    }
}

fn all_bits(transaction: &Transaction) -> Option<&[(Time, bool)]> {
    (transaction.bits.len() < MOST_BITS).then_some(&transaction.bits)
}

/// A command's name as the datasheets write it, such as `SYS EN`.
pub fn command_name(code: u8, family: Family) -> String {
    let known = |command: Command| command.name().to_uppercase().replace('-', " ");
    decode(code, family).map_or(format!("code {code:02x}"), known)
}

fn names(codes: &[u8], family: Family) -> String {
    const MOST: usize = 8;
    let names: Vec<String> =
        codes.iter().take(MOST).map(|&code| command_name(code, family)).collect();
    let more = if codes.len() > MOST { ", ..." } else { "" };
    if let [only] = &names[..] { only.clone() } else { format!("({}{more})", names.join(", ")) }
}
