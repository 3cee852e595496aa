//! The number core: binary values in, and their figures on the glass.

mod decimal;
mod row;
mod segments;

use ht162x_panel::panel::tables::Tables;
use ht162x_panel::panel::{Panel, TextError};
use ht162x_spec::{Chip, Hertz, Part, Supply};

use crate::kit::*;
use crate::{ConfigError, Display, DisplayConfig, Lanes};
use row::NumberRow;
use segments::Segments;

/// Why a [`Number`] cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The configuration suits no core.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The panel has a part that cannot be lit.
    #[error(transparent)]
    Panel(#[from] TextError),
    /// The panel has only icons and bars.
    #[error("the panel has no digits to show a number on; use the display core for it")]
    NoDigits,
    /// The panel is for a chip with more RAM.
    #[error("the panel uses more RAM than an {0} has; configure the panel's own chip")]
    SmallChip(Part),
}

impl DisplayConfig {
    /// The default configuration for this clock, with the panel's chip at 3 V, bias and COM count.
    pub fn for_panel(clock: Hertz, panel: &Panel) -> Self {
        let chip = Chip::new(panel.part(), Supply::V3);
        Self { bias: panel.bias(), coms: panel.coms(), ..Self::new(clock, chip) }
    }
}

/// The panel's tables, if the configured chip can light all that is in them.
pub(crate) fn tables(config: DisplayConfig, panel: &Panel) -> Result<Tables, NumberError> {
    let tables = panel.clone().with_coms(config.coms).tables()?;
    if tables.rows.iter().all(|row| row.digits.is_empty()) {
        return Err(NumberError::NoDigits);
    }
    if tables.cells().any(|cell| cell.address >= config.chip.family().nibbles()) {
        return Err(NumberError::SmallChip(config.chip.part));
    }
    Ok(tables)
}

/// The steps in making one frame.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum FrameStep {
    /// Wait until the frame before is on the glass, so that the sample is as new as it can be.
    Wait,
    Sample,
    Convert,
    /// Each digit and symbol looks up its bits at the address.
    LookUp,
    /// Those bits are joined into a nibble.
    Join,
    Store,
    /// The display's `idle` does not yet include the last nibble.
    Finish,
}

/// Shows a binary number on each row of a panel, exactly as [`Panel::render`] shows its text.
///
/// The inputs need no handshake, and may change in any cycle. All are sampled at one clock edge,
/// and that sample is sent whole before the next is taken.
#[apply(hardware!)]
pub struct Number {
    /// The clock, at the configured frequency.
    pub clock: Signal<In, Clock>,
    /// Ends the transaction legally, and starts the chip again when it falls.
    pub reset: Signal<In, Bit>,
    /// Each row's number, in two's complement.
    pub value: Vec<Signal<In, Bits<32>>>,
    /// How many of each number's figures follow the point: 5 with 2 decimals is `0.05`.
    pub decimals: Vec<Signal<In, Bits<3>>>,
    /// The row cannot show its number, and gets dashes.
    pub overflow: Vec<Signal<Out, Bit>>,
    /// Lights each icon, and then each step of each bar from the lowest, in the panel's order.
    pub symbols: Vec<Signal<In, Bit>>,
    /// To the chip's CS.
    pub lcd_cs_n: Signal<Out, Bit>,
    /// To the chip's WR.
    pub lcd_wr_n: Signal<Out, Bit>,
    /// To the chip's DATA.
    pub lcd_data: Signal<Out, Bit>,

    display: Display,
    rows: Vec<NumberRow>,
    sampled_symbols: Vec<DFF<Bit>>,
    symbol_segments: Vec<Segments>,
    step: DFF<FrameStep>,
    /// `step` is `Sample`. This reaches many registers, so it has one of its own.
    sampling: DFF<Bit>,
    address: DFF<Bits<6>>,
    nibble: DFF<Bits<4>>,
    /// The first frame is stored. The display starts only then, so it never shows a blank glass.
    has_frame: DFF<Bit>,
    stopped: Signal<Local, Bit>,
    converting: Signal<Local, Bit>,
    joined: Signal<Local, Bits<4>>,
    last_address: Constant<Bits<6>>,
    address_bits: Constant<Bits<6>>,
}

impl Number {
    /// Builds the core for a panel. Several chips can share its pins, so `config.lanes` has no
    /// effect here.
    ///
    /// # Errors
    ///
    /// If the clock is not from 50 kHz to 250 MHz, if the panel has no digits, or if the configured
    /// chip cannot light all of the panel. A learnt panel must have a bit for each icon and bar.
    pub fn new(config: DisplayConfig, panel: &Panel) -> Result<Self, NumberError> {
        let tables = tables(config, panel)?;
        let steps = tables.symbols.iter().flat_map(|symbol| &symbol.steps);
        let last_address = tables.cells().map(|cell| cell.address).max().unwrap_or(0);
        Ok(Self {
            value: blanks(tables.rows.len()),
            decimals: blanks(tables.rows.len()),
            overflow: blanks(tables.rows.len()),
            symbols: blanks(steps.clone().count()),
            display: Display::new(DisplayConfig { lanes: Lanes::ONE, ..config })?,
            rows: tables.rows.iter().map(NumberRow::new).collect(),
            sampled_symbols: blanks(steps.clone().count()),
            symbol_segments: steps.map(|cells| Segments::icon(cells)).collect(),
            last_address: constant(last_address),
            address_bits: ones_up_to(last_address.into()),
            ..Blank::blank()
        })
    }
}

impl Logic for Number {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, sampling, address, nibble, has_frame);
        clock!(self, clock, display);
        self.converting.next = false;
        self.joined.next = 0.into();
        for i in 0..self.rows.len() {
            self.rows[i].clock.next = self.clock.val();
            self.rows[i].start.next = self.sampling.q.val();
            self.rows[i].value.next = self.value[i].val();
            self.rows[i].decimals.next = self.decimals[i].val();
            self.rows[i].address.next = self.address.q.val();
            self.overflow[i].next = self.rows[i].overflow.val();
            self.converting.next = self.converting.val() || self.rows[i].busy.val();
            self.joined.next = self.joined.val() | self.rows[i].nibble.val();
        }
        for i in 0..self.symbols.len() {
            self.sampled_symbols[i].clock.next = self.clock.val();
            self.sampled_symbols[i].d.next = self.sampled_symbols[i].q.val();
            if self.sampling.q.val() {
                self.sampled_symbols[i].d.next = self.symbols[i].val();
            }
            self.symbol_segments[i].clock.next = self.clock.val();
            self.symbol_segments[i].code.next = 0.into();
            if self.sampled_symbols[i].q.val() {
                self.symbol_segments[i].code.next = 1.into();
            }
            self.symbol_segments[i].address.next = self.address.q.val();
            self.joined.next = self.joined.val() | self.symbol_segments[i].nibble.val();
        }
        self.nibble.d.next = self.joined.val();

        self.stopped.next = self.reset.val() || !self.has_frame.q.val();
        self.display.reset.next = self.stopped.val();
        self.display.write.next.lane = 0.into();
        self.display.write.next.address = self.address.q.val();
        self.display.write.next.nibble = self.nibble.q.val();
        self.display.valid.next = self.step.q.val() == FrameStep::Store;
        self.display.hold.next = self.step.q.val() != FrameStep::Finish;
        self.lcd_cs_n.next = bit_cast::<1, 16>(self.display.pins.val().cs_n).into();
        self.lcd_wr_n.next = self.display.pins.val().wr_n;
        self.lcd_data.next = bit_cast::<1, 16>(self.display.pins.val().data).into();

        self.sampling.d.next = false;
        match self.step.q.val() {
            FrameStep::Wait => {
                self.address.d.next = 0.into();
                if self.display.idle.val() || self.stopped.val() {
                    self.sampling.d.next = true;
                    self.step.d.next = FrameStep::Sample;
                }
            }
            FrameStep::Sample => self.step.d.next = FrameStep::Convert,
            FrameStep::Convert => {
                if !self.converting.val() {
                    self.step.d.next = FrameStep::LookUp;
                }
            }
            FrameStep::LookUp => self.step.d.next = FrameStep::Join,
            FrameStep::Join => self.step.d.next = FrameStep::Store,
            FrameStep::Store => {
                if self.display.ready.val() {
                    self.address.d.next = (self.address.q.val() + 1) & self.address_bits.val();
                    self.step.d.next = FrameStep::LookUp;
                    if self.address.q.val() == self.last_address.val() {
                        self.step.d.next = FrameStep::Finish;
                    }
                }
            }
            _ => {
                self.has_frame.d.next = true;
                self.step.d.next = FrameStep::Wait;
            }
        }
    }
}
