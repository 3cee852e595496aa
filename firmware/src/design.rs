//! One configuration of the top level, and its source files.

use ht162x_hdl::{Bridge, ConfigError, Lanes, LinkConfig, verilog};

use ht162x_spec::{Hertz, link::BOARDS};

use crate::pll::{PLL_CLOCK, PLL_NET};
use crate::wiring::wire;
use crate::{Ball, pads::PORT_NAMES, pads::Pads};
use crate::{Board, HeaderPin, Net, Top, Wire};

/// Each generated source file begins with this text, which tells a later build that it may replace
/// the file.
pub(crate) const MARK: &str = "Written by ht162x build.";

/// Why a design cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum DesignError {
    #[error("unknown board {0:?}; use one of {names}", names = board_names())]
    UnknownBoard(String),
    #[error("{asked} lanes were asked for, and the {board} has pins for {most}; ask for fewer")]
    TooManyLanes { asked: usize, most: usize, board: &'static str },
    #[error(
        "{choice:?} places no net; write NET=PIN, where NET is wr, rd, dir, or cs, data or irq \
         with a lane from 0 to {last_lane}"
    )]
    UnknownNet { choice: String, last_lane: usize },
    #[error("{pin:?} is reserved, or is no header pin of the {board}; choose one of {free}")]
    Reserved { pin: String, board: &'static str, free: String },
    #[error("{} and {} are both on pin {pin}; move one of them", nets[0], nets[1])]
    Clash { nets: [Net; 2], pin: HeaderPin },
    #[error("{0} is given two pins; keep one")]
    Repeated(Net),
    #[error("a board that listens follows one bus; ask for one lane")]
    ListeningLanes,
    #[error("a board that listens has no {0}; place only wr, cs and data")]
    NotTapped(Net),
    #[error("the {0} is fast enough without a PLL; only a 12 MHz board can use one")]
    NoPll(&'static str),
    #[error(transparent)]
    Config(#[from] ConfigError),
}

fn board_names() -> String {
    Board::all().iter().map(Board::name).collect::<Vec<_>>().join(", ")
}

/// What a board's design is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The board drives chips.
    #[default]
    Drive,
    /// The board drives chips, but reads from a slave inside the FPGA on each lane. It can
    /// therefore be tested with nothing attached.
    Loopback,
    /// The board follows another product's bus, and every header pin is an input.
    Listen,
}

impl Role {
    pub(crate) fn uses(self, net: Net) -> bool {
        self != Self::Listen || matches!(net, Net::Wr | Net::Cs(_) | Net::Data(_))
    }
}

/// Everything that decides a bitstream: the board, its role, the number of lanes, the baud rate and
/// a pin for each net.
#[derive(Clone, Debug)]
pub struct Design {
    board: Board,
    link: LinkConfig,
    role: Role,
    uses_pll: bool,
    wires: Vec<Wire>,
}

impl Design {
    /// A design that drives `lanes` chips from the board's default pins. The link starts at the
    /// board's usual baud rate, and follows the host to any other. An iCEstick then has no room for
    /// the refresh; with a fixed rate it has.
    ///
    /// # Errors
    ///
    /// If `lanes` is 0, or is more than the board has pins for.
    pub fn new(board: Board, lanes: usize) -> Result<Self, DesignError> {
        let most = board.max_lanes();
        if lanes > most {
            return Err(DesignError::TooManyLanes { asked: lanes, most, board: board.name });
        }
        Ok(Self {
            link: link(&board, board.clock, None, lanes)?,
            role: Role::Drive,
            uses_pll: false,
            wires: wire(&board, lanes, Role::Drive, "")?,
            board,
        })
    }

    /// Fixes the link at a baud rate that divides the clock. [`at_baud`](Self::at_baud) takes more
    /// rates.
    ///
    /// # Errors
    ///
    /// If `baud` is not from 115200 to an eighth of the clock, or does not divide the clock to
    /// within 1%.
    pub fn with_baud(self, baud: u32) -> Result<Self, DesignError> {
        Bridge::new(self.real_clock(), baud, self.link.lanes())?;
        self.at_baud(baud)
    }

    /// Fixes the link at a baud rate, which need not divide the clock.
    ///
    /// # Errors
    ///
    /// If `baud` is not from 115200 to an eighth of the clock.
    pub fn at_baud(self, baud: u32) -> Result<Self, DesignError> {
        Ok(Self { link: link(&self.board, self.real_clock(), Some(baud), self.lanes())?, ..self })
    }

    /// Runs a 12 MHz board from its PLL, at 41.25 MHz. The bus and the link are then faster, and a
    /// design that listens follows shorter phases. Call this before fixing a baud rate that needs it.
    ///
    /// An iCEstick then has room for neither the refresh nor following the host's baud rate.
    ///
    /// # Errors
    ///
    /// If the board's oscillator is faster than that already.
    pub fn with_pll(self) -> Result<Self, DesignError> {
        self.board.pll.ok_or(DesignError::NoPll(self.board.name))?;
        let fixed = (!self.takes_any_rate()).then(|| self.baud());
        let link = link(&self.board, PLL_CLOCK, fixed, self.lanes())?;
        Ok(Self { link, uses_pll: true, ..self })
    }

    /// The clock that the logic gets on the board. Only a miniature is designed for another.
    pub(crate) fn real_clock(&self) -> Hertz {
        if self.uses_pll { PLL_CLOCK } else { self.board.clock }
    }

    /// Changes the design's role. The nets that it still needs keep their pins.
    ///
    /// # Errors
    ///
    /// If a design with several lanes is to listen.
    pub fn with_role(self, role: Role) -> Result<Self, DesignError> {
        if role == Role::Listen && self.lanes() > 1 {
            return Err(DesignError::ListeningLanes);
        }
        let kept = self.wires.iter().filter(|wire| role.uses(wire.net));
        let pins: Vec<String> = kept.map(|wire| format!("{}={}", wire.net, wire.pin)).collect();
        Self { role, ..self }.with_pins(&pins.join(","))
    }

    /// The design's role.
    pub fn role(&self) -> Role {
        self.role
    }

    /// For tests: see [`LinkConfig::miniature`].
    #[doc(hidden)]
    pub fn miniature(self) -> Self {
        Self { link: self.link.miniature(), ..self }
    }

    /// Puts some nets on chosen header pins, such as `wr=A5,cs0=B2`. Every other net keeps its
    /// default pin, or moves to a spare pin if its default was chosen.
    ///
    /// # Errors
    ///
    /// If a net is unknown, unused or given twice, or a pin is not free or is given to two nets.
    pub fn with_pins(self, choices: &str) -> Result<Self, DesignError> {
        Ok(Self { wires: wire(&self.board, self.lanes(), self.role, choices)?, ..self })
    }

    /// The board.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The number of lanes.
    pub fn lanes(&self) -> usize {
        self.link.lanes().count()
    }

    /// The frequency at which the design's logic runs.
    pub fn clock(&self) -> Hertz {
        self.link.clock()
    }

    /// The link's baud rate at power-up.
    pub fn baud(&self) -> u32 {
        self.link.baud()
    }

    /// Whether the link follows the host to any baud rate. If not, it stays at its power-up rate.
    pub fn takes_any_rate(&self) -> bool {
        self.link.any_rate
    }

    /// The header pin of each net.
    pub fn wires(&self) -> &[Wire] {
        &self.wires
    }

    /// A few words that tell the user what to connect a net to, in this design's role.
    pub fn purpose(&self, net: Net) -> String {
        match (self.role, net) {
            (Role::Listen, Net::Wr) => "WR of the product's chip".into(),
            (Role::Listen, Net::Cs(_)) => "CS of the product's chip".into(),
            (Role::Listen, Net::Data(_)) => "DATA of the product's chip".into(),
            _ => net.purpose(),
        }
    }

    /// The top level, for the virtual board.
    #[doc(hidden)]
    pub fn top(&self) -> Top {
        let mut link = self.link;
        link.loopback = self.role == Role::Loopback;
        Top::new(&self.board, link, self.role).expect("the constructors checked them")
    }

    /// The Verilog of module `top`.
    pub fn verilog(&self) -> String {
        let modules = verilog(&mut Pads::new(self), "top");
        let mut text = format!("// {}\n{modules}", self.title());
        if let Some(pll) = self.board.pll.filter(|_| self.uses_pll) {
            text = pll.insert_into(&text);
        }
        // The pull-ups are set here and not in the constraints, because icebox_vlog cannot read a
        // `set_io` that has options.
        for input in [
            "input wire  button_n_",
            "input wire  uart_rx;",
            "inout wire  lcd_data_",
            "input wire  lcd_irq_n_",
        ] {
            text = text.replace(input, &format!("(* PULLUP = 1 *) {input}"));
        }
        PORT_NAMES.iter().fold(text, |text, (element, port)| text.replace(element, port))
    }

    /// The pin and clock constraints.
    pub fn pcf(&self) -> String {
        let Board { clock, clock_ball, reset_ball, uart_balls: [rx, tx], led_balls, .. } =
            &self.board;
        let mut lines = vec![
            format!("# {}", self.title()),
            format!("set_io clock {clock_ball}"),
            format!("set_frequency clock {}", f64::from(clock.0) / 1e6),
        ];
        if self.uses_pll {
            lines.push(format!("set_frequency {PLL_NET} {}", f64::from(PLL_CLOCK.0) / 1e6));
        }
        lines.extend(reset_ball.iter().map(|ball| format!("set_io reset_n {ball}")));
        lines.extend([format!("set_io uart_rx {rx}"), format!("set_io uart_tx {tx}")]);
        lines
            .extend(led_balls.iter().enumerate().map(|(n, ball)| format!("set_io led_{n} {ball}")));
        lines.extend(self.wires.iter().map(|Wire { net, pin, ball }| {
            format!("set_io {} {ball} # header pin {pin}", net.port())
        }));
        let spares = self.spares().into_iter().enumerate();
        lines.extend(spares.map(|(n, ball)| format!("set_io spare_{n} {ball}")));
        lines.join("\n") + "\n"
    }

    /// The header pins that a board that listens has no use for.
    pub(crate) fn spares(&self) -> Vec<&Ball> {
        let is_spare = |ball: &&Ball| self.wires.iter().all(|wire| wire.ball != **ball);
        let balls = self.board.header.iter().map(|(_, ball)| ball);
        balls.filter(|_| self.role == Role::Listen).filter(is_spare).collect()
    }

    pub(crate) fn title(&self) -> String {
        format!(
            "{MARK} Board: {}. Lanes: {}. Baud: {}.",
            self.board.name,
            self.lanes(),
            self.baud()
        )
    }
}

fn link(
    board: &Board,
    clock: Hertz,
    fixed: Option<u32>,
    lanes: usize,
) -> Result<LinkConfig, ConfigError> {
    let mut link = LinkConfig::new(clock, fixed.unwrap_or(board.baud), Lanes::new(lanes)?)?;
    link.any_rate = fixed.is_none();
    link.board = BOARDS.iter().position(|&name| name == board.name).map_or(0, |at| at as u8 + 1);
    if board.is_small {
        // A faster clock widens every counter, which takes the room of these features.
        let is_faster = clock > board.clock;
        link.any_rate &= !is_faster;
        link.refresh = !link.any_rate && !is_faster;
        link.ram_age = !link.any_rate;
    }
    Ok(link.with_inbox(board.inbox))
}
