//! Assigns each net to a header pin.

use std::fmt;

use crate::{Ball, Board, DesignError, HeaderPin, Role};

/// A signal between the board and the chips. A variant's number is its lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Net {
    /// WR of every chip.
    Wr,
    /// RD of every chip.
    Rd,
    /// High while the FPGA drives DATA.
    Dir,
    /// One chip's CS.
    Cs(usize),
    /// One chip's DATA.
    Data(usize),
    /// One chip's IRQ.
    Irq(usize),
}

impl Net {
    /// Every net of a design. The order keeps each net's default pin the same for any number of
    /// lanes.
    pub(crate) fn all(lanes: usize) -> impl Iterator<Item = Self> {
        let own = (0..lanes).flat_map(|lane| [Self::Cs(lane), Self::Data(lane), Self::Irq(lane)]);
        [Self::Wr, Self::Rd, Self::Dir].into_iter().chain(own)
    }

    /// The name of the net's port on the Verilog module `top`.
    pub fn port(self) -> String {
        match self {
            Self::Wr => "lcd_wr_n".into(),
            Self::Rd => "lcd_rd_n".into(),
            Self::Dir => "lcd_dir".into(),
            Self::Cs(lane) => format!("lcd_cs_n_{lane}"),
            Self::Data(lane) => format!("lcd_data_{lane}"),
            Self::Irq(lane) => format!("lcd_irq_n_{lane}"),
        }
    }

    /// A few words that tell the user what to connect the net to, on a board that drives chips.
    pub fn purpose(self) -> String {
        match self {
            Self::Wr => "WR of every chip".into(),
            Self::Rd => "RD of every chip; optional, for reading".into(),
            Self::Dir => "direction of a level shifter; only for 5 V".into(),
            Self::Cs(lane) => format!("CS of lane {lane}"),
            Self::Data(lane) => format!("DATA of lane {lane}"),
            Self::Irq(lane) => format!("IRQ of lane {lane}; optional"),
        }
    }
}

impl fmt::Display for Net {
    /// Writes the name that [`Design::with_pins`](crate::Design::with_pins) takes, such as `cs0`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Wr => "wr".into(),
            Self::Rd => "rd".into(),
            Self::Dir => "dir".into(),
            Self::Cs(lane) => format!("cs{lane}"),
            Self::Data(lane) => format!("data{lane}"),
            Self::Irq(lane) => format!("irq{lane}"),
        })
    }
}

/// One row of the wiring table: a net, and the pin that it is on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wire {
    /// The signal.
    pub net: Net,
    /// The pin on the board's header.
    pub pin: HeaderPin,
    /// The FPGA's ball that the header pin leads to.
    pub ball: Ball,
}

/// Places the nets named in `choices`, such as `wr=A5,cs0=B2`. Every other net keeps its default
/// pin, or takes the first spare one if that was chosen.
pub(crate) fn wire(
    board: &Board,
    lanes: usize,
    role: Role,
    choices: &str,
) -> Result<Vec<Wire>, DesignError> {
    let nets: Vec<Net> = Net::all(lanes).collect();
    let mut places: Vec<Option<usize>> = vec![None; nets.len()];
    for choice in choices.split(',').map(str::trim).filter(|choice| !choice.is_empty()) {
        let unknown = || DesignError::UnknownNet { choice: choice.into(), last_lane: lanes - 1 };
        let (name, pin) = choice.split_once('=').ok_or_else(unknown)?;
        let name = name.trim().to_ascii_lowercase();
        let is_named = |net: &Net| [name.clone(), format!("{name}0")].contains(&net.to_string());
        let index = nets.iter().position(is_named).ok_or_else(unknown)?;
        if !role.uses(nets[index]) {
            return Err(DesignError::NotTapped(nets[index]));
        }
        let place = find(board, pin.trim())?;
        if let Some(other) = places.iter().position(|&taken| taken == Some(place)) {
            let pin = board.header[place].0.clone();
            return Err(DesignError::Clash { nets: [nets[other], nets[index]], pin });
        }
        if places[index].replace(place).is_some() {
            return Err(DesignError::Repeated(nets[index]));
        }
    }

    let chosen = places.clone();
    let keeps_default = |index: usize| chosen.get(index) == Some(&None);
    let is_free = |place: &usize| !chosen.contains(&Some(*place));
    let mut spare = (0..board.header.len()).filter(is_free).filter(|&place| !keeps_default(place));
    let wires = nets.into_iter().zip(places).enumerate().map(|(index, (net, place))| {
        let place = place.or(Some(index).filter(is_free)).or_else(|| spare.next());
        let (pin, ball) = board.header[place.expect("the board has a pin for each net")].clone();
        Wire { net, pin, ball }
    });
    Ok(wires.filter(|wire| role.uses(wire.net)).collect())
}

fn find(board: &Board, pin: &str) -> Result<usize, DesignError> {
    let names = || board.header.iter().map(|(name, _)| name.to_string());
    names().position(|name| name.eq_ignore_ascii_case(pin)).ok_or_else(|| DesignError::Reserved {
        pin: pin.into(),
        board: board.name,
        free: names().collect::<Vec<_>>().join(" "),
    })
}
