//! The supported boards. None of these descriptions has been tried on hardware.

use std::fmt;

use ht162x_spec::{Hertz, link::BAUDS, link::MAX_LANES};
use rust_hdl::prelude::{Atom, Constraint};
use rust_hdl_bsp_alchitry_cu::pins as bsp;

use crate::{DesignError, Net, pll::PllInput};

/// A ball or pin of the FPGA's package.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ball(String);

/// A pin of a board's headers, as the board labels it. Many look like the name of a ball.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HeaderPin(String);

impl fmt::Display for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Display for HeaderPin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// Describes an iCE40 board with an FT2232H USB bridge: its FPGA, its oscillator and its pins.
#[derive(Clone, Debug)]
pub struct Board {
    pub(crate) name: &'static str,
    /// nextpnr's names for the device and its package.
    pub(crate) device: (&'static str, &'static str),
    pub(crate) clock: Hertz,
    pub(crate) baud: u32,
    pub(crate) clock_ball: Ball,
    /// None if the oscillator is fast enough without a PLL.
    pub(crate) pll: Option<PllInput>,
    /// The size of the request buffer in bytes, chosen to fit the FPGA's RAM blocks.
    pub(crate) inbox: u16,
    /// The FPGA has too few logic cells for every feature at once, and is nearly full even so.
    pub(crate) is_small: bool,
    /// The button, active low.
    pub(crate) reset_ball: Option<Ball>,
    /// The UART's pins: first the one into the FPGA, then the one out of it.
    pub(crate) uart_balls: [Ball; 2],
    /// The LEDs for life, for errors and, if there is a third, for traffic.
    pub(crate) led_balls: Vec<Ball>,
    pub(crate) leds_active_low: bool,
    /// The header pins that are free, in the order in which nets get them by default.
    pub(crate) header: Vec<(HeaderPin, Ball)>,
}

fn cu() -> Board {
    let bank_a = "A2 A3 A5 A6 A8 A9 A11 A12 A14 A15 A17 A18 A20 A21 A27 A28 A30 A31 A33 A34 A36 \
                  A37 A39 A40 A42 A43 A45 A46 A48 A49";
    let banks_b_and_c = header(
        "B2=A6 B3=A7 B5=A10 B6=A11 B8=C9 B9=C10 B11=A12 B12=B14 B14=C14 B15=D14 B17=E14 B18=E12 \
         B20=F14 B21=G14 B27=H11 B28=G11 B31=F12 B33=F11 B34=E11 B36=D12 B37=D11 B39=C12 B40=C11 \
         B42=D10 B43=D9 B45=D7 B46=D6 B48=C7 B49=C6 \
         C2=M3 C3=M4 C5=L4 C6=L5 C8=M6 C9=M7 C42=L8 C43=L6 C45=P5 C46=P4 C48=P3 C49=P2",
    );
    let in_bank_a = |pin: &str| (HeaderPin(pin.into()), ball(bsp::map_alchitry_pin_to_cu_pad(pin)));
    Board {
        name: "cu",
        device: ("hx8k", "cb132"),
        clock: Hertz(bsp::CLOCK_SPEED_100MHZ as u32),
        baud: BAUDS[0],
        clock_ball: locations(&bsp::clock()).remove(0),
        pll: None,
        inbox: 8192,
        is_small: false,
        reset_ball: Some(ball("P8")),
        uart_balls: ["P14", "M9"].map(ball),
        // The first three are LEDs on a V2 too. Some of the others are its header pins.
        led_balls: locations(&bsp::leds())[..3].into(),
        leds_active_low: false,
        header: bank_a.split(' ').map(in_bank_a).chain(banks_b_and_c).collect(),
    }
}

fn cu_v2() -> Board {
    Board {
        name: "cu-v2",
        led_balls: ["J11", "K11", "G12"].map(ball).into(),
        header: header(
            "A3=C1 A4=H3 A5=D3 A6=J1 A9=B1 A10=G3 A11=A1 A12=F3 A15=D4 A16=F4 A17=A2 A18=E1 \
             A21=C3 A22=E4 A24=D1 A27=C4 A28=H4 A30=G4 A33=C5 A34=D5 A35=A5 A36=D6 A39=C6 A40=D7 \
             A41=A6 A42=H1 A45=C7 A46=D9 A47=A7 A48=G1 A51=A10 A52=D10 A53=C9 A54=D11 A57=A11 \
             A58=E11 A59=C10 A60=F11 A63=A12 A64=G11 A65=C11 A66=H11 A69=C12 A70=E12 A71=B14 \
             A72=D14 A75=D12 A76=F12 A77=C14 A78=E14 \
             B3=L1 B4=P2 B5=J3 B6=L4 B9=M1 B10=P3 B11=K3 B12=M4 B15=N1 B16=P4 B17=P1 B18=M6 \
             B21=M3 B22=P5 B23=K4 B24=M7 B27=L5 B29=L6 B39=L8 B41=G14 B42=F14",
        ),
        ..cu()
    }
}

fn icebreaker() -> Board {
    Board {
        name: "icebreaker",
        device: ("up5k", "sg48"),
        clock: Hertz(12_000_000),
        baud: BAUDS[1],
        clock_ball: ball("35"),
        pll: Some(PllInput::Pad),
        inbox: 8192,
        is_small: false,
        reset_ball: Some(ball("10")),
        uart_balls: ["6", "9"].map(ball),
        led_balls: ["37", "11"].map(ball).into(),
        leds_active_low: true,
        header: header(
            "1A1=4 1A2=2 1A3=47 1A4=45 1A7=3 1A8=48 1A9=46 1A10=44 \
             1B1=43 1B2=38 1B3=34 1B4=31 1B7=42 1B8=36 1B9=32 1B10=28",
        ),
    }
}

fn icestick() -> Board {
    Board {
        name: "icestick",
        device: ("hx1k", "tq144"),
        clock: Hertz(12_000_000),
        baud: BAUDS[1],
        clock_ball: ball("21"),
        pll: Some(PllInput::Routed),
        inbox: 2048,
        is_small: true,
        reset_ball: None,
        uart_balls: ["9", "8"].map(ball),
        led_balls: ["95", "99", "98"].map(ball).into(),
        leds_active_low: false,
        header: header(
            "PMOD1=78 PMOD2=79 PMOD3=80 PMOD4=81 PMOD7=87 PMOD8=88 PMOD9=90 PMOD10=91 \
             J1-3=112 J1-4=113 J1-5=114 J1-6=115 J1-7=116 J1-8=117 J1-9=118 J1-10=119 \
             J3-3=62 J3-4=61 J3-5=60 J3-6=56 J3-7=48 J3-8=47 J3-9=45 J3-10=44",
        ),
    }
}

fn ball(name: &str) -> Ball {
    Ball(name.into())
}

/// Parses a list of `header pin=ball` pairs.
fn header(list: &str) -> Vec<(HeaderPin, Ball)> {
    let pairs = list.split(' ').filter_map(|pair| pair.split_once('='));
    pairs.map(|(pin, name)| (HeaderPin(pin.into()), ball(name))).collect()
}

fn locations(signal: &impl Atom) -> Vec<Ball> {
    let located = signal.constraints().into_iter().filter_map(|pin| match pin.constraint {
        Constraint::Location(name) => Some(Ball(name)),
        _ => None,
    });
    located.collect()
}

impl Board {
    /// Every supported board.
    pub fn all() -> Vec<Self> {
        vec![cu(), cu_v2(), icebreaker(), icestick()]
    }

    /// The board with this name, in any letter case.
    ///
    /// # Errors
    ///
    /// If no board has that name.
    pub fn named(name: &str) -> Result<Self, DesignError> {
        let found = Self::all().into_iter().find(|board| board.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| DesignError::UnknownBoard(name.into()))
    }

    /// The name that the command line takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The frequency of the board's oscillator.
    pub fn clock(&self) -> Hertz {
        self.clock
    }

    /// The most lanes that its headers have pins for.
    pub fn max_lanes(&self) -> usize {
        let fits = |&lanes: &usize| Net::all(lanes).count() <= self.header.len();
        (1..=MAX_LANES).take_while(fits).count()
    }
}

impl Default for Board {
    /// The Alchitry Cu.
    fn default() -> Self {
        cu()
    }
}
