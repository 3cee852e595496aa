//! Works out what a driver meant to send, when a transaction has too many bits or too few.

use ht162x_spec::bus::{COMMAND_BITS, ID_BITS};
use ht162x_spec::{Command, Family};

use crate::Time;
use crate::bus::transaction::{Kind, MOST_BITS, Transaction};
use crate::chip::interface::{Action, BusEdge, Interface, decode};

/// The length of a command's code, without the ninth bit that follows it.
const CODE_BITS: usize = COMMAND_BITS as usize - 1;

/// A transaction that the chip misread, because it had too many bits or too few.
#[derive(Clone, Debug)]
pub struct FramingError {
    /// When CS fell.
    pub start: Time,
    /// When CS rose.
    pub end: Time,
    /// The commands that the driver meant to send, and that the chip did not receive.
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
        // One bit may be left over, because some drivers add the ninth bit once, at the end. Five
        // bits left over are the normal padding of byte-wide SPI.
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
        let error = Self::new(transaction, &meant, command_list(&meant, family));
        // Nine 8-bit codes are as long as eight 9-bit commands, so no bit is spare. The error is
        // then reported only if it lost both SYS EN and LCD ON.
        let is_start_up = [Command::SysEn, Command::LcdOn].iter().all(|it| error.lost.contains(it));
        (transaction.spare_bits > 0 || is_start_up).then_some(error)
    }

    /// Recognises a transaction that a spike on WR gave one bit too many. `began` is the start of
    /// the spike. Returns `None` unless the transaction is whole without that bit.
    pub fn stray_clock(transaction: &Transaction, began: Time) -> Option<Self> {
        let bits = all_bits(transaction)?;
        let stray = bits.iter().position(|&(rose, _)| rose >= began)?;
        let mut interface = Interface::default();
        let rest = bits[..stray].iter().chain(&bits[stray + 1..]);
        let mut meant = Vec::new();
        let mut address = 0;
        let mut nibbles = 0;
        for action in rest.filter_map(|&(_, bit)| interface.step(BusEdge::WrRise, bit)) {
            match action {
                Action::Command(code) => meant.push(code),
                Action::Address(first) => address = first,
                Action::Write { .. } => nibbles += 1,
                Action::Id(_) | Action::Read(_) => {}
            }
        }
        let words = match (nibbles, &meant[..]) {
            (0, []) => return None,
            (0, codes) => command_list(codes, transaction.family),
            _ => format!("a write at address {address}"),
        };
        (interface.spare_bits() == 0).then(|| Self::new(transaction, &meant, words))
    }

    /// Compares what the chip received with what the driver meant. `meant` holds the intended
    /// command codes, and `words` describes the intended transaction.
    fn new(transaction: &Transaction, meant: &[u8], words: String) -> Self {
        let Transaction { start, end, family, .. } = *transaction;
        let taken: Vec<u8> = transaction.commands().collect();
        let lost = meant.iter().filter(|code| !taken.contains(code));
        let effect = match transaction.kind() {
            Kind::Command if taken.is_empty() => format!("made the chip drop {words}"),
            Kind::Ignored => format!("made the chip ignore {words}"),
            Kind::Read => format!("turned {words} into a read"),
            Kind::Command if taken != meant => {
                format!("turned {words} into {}", command_list(&taken, family))
            }
            Kind::Write if !meant.is_empty() => format!("turned {words} into a write"),
            _ => format!("added a bit to {words}"),
        };
        Self { start, end, lost: lost.filter_map(|&code| decode(code, family)).collect(), effect }
    }

    /// Whether a command was lost without which the glass stays dark.
    pub fn leaves_glass_dark(&self) -> bool {
        use Command::*;
        self.lost.iter().any(|command| matches!(command, SysEn | LcdOn | Bias(..)))
    }
}

/// All the bits of a transaction, or `None` if it was too long for all of them to be kept.
fn all_bits(transaction: &Transaction) -> Option<&[(Time, bool)]> {
    (transaction.bits.len() < MOST_BITS).then_some(&transaction.bits)
}

/// A command's name as the datasheets write it, such as `SYS EN`.
pub fn command_name(code: u8, family: Family) -> String {
    let known = |command: Command| command.name().to_uppercase().replace('-', " ");
    decode(code, family).map_or(format!("code {code:02x}"), known)
}

/// Lists commands by name for a message. A long list is cut short.
fn command_list(codes: &[u8], family: Family) -> String {
    const MOST_LISTED: usize = 8;
    let names: Vec<String> =
        codes.iter().take(MOST_LISTED).map(|&code| command_name(code, family)).collect();
    let more = if codes.len() > MOST_LISTED { ", ..." } else { "" };
    if let [only] = &names[..] { only.clone() } else { format!("({}{more})", names.join(", ")) }
}
