use ht162x_spec::{ClockSource, Command, Family};

use crate::kit::*;

/// Detects whether a command code belongs to a fixed set of commands.
#[apply(hardware!)]
struct CommandMatcher {
    pub code: Signal<In, Bits<8>>,
    pub found: Signal<Out, Bit>,
    codes: Vec<Constant<Bits<8>>>,
    decoded_bits: Vec<Constant<Bits<8>>>,
}

impl CommandMatcher {
    fn new(family: Family, is_among: fn(Command) -> bool) -> Self {
        let commands = Command::all().filter(|&it| is_among(it) && it.pattern(family).is_some());
        let (codes, decoded_bits) =
            commands.map(|it| (constant(it.code()), constant(!it.ignored_bits()))).unzip();
        Self { codes, decoded_bits, ..Blank::blank() }
    }
}

impl Logic for CommandMatcher {
    #[hdl_gen]
    fn update(&mut self) {
        self.found.next = false;
        for i in 0..self.codes.len() {
            if (self.code.val() & self.decoded_bits[i].val()) == self.codes[i].val() {
                self.found.next = true;
            }
        }
    }
}

/// Tracks the commands that decide whether the glass shows anything: SYS EN and DIS, LCD ON and
/// OFF, the clock source and the bias.
#[apply(hardware!)]
pub struct GlassSwitches {
    pub clock: Signal<In, Clock>,
    /// Pulses with each command's `code`.
    pub command: Signal<In, Bit>,
    pub code: Signal<In, Bits<8>>,
    // These are the [`Slave`](super::Slave)'s outputs of the same names.
    pub glass_on: Signal<Out, Bit>,
    pub stopped: Signal<Out, Bit>,
    pub blanked: Signal<Out, Bit>,
    pub changed: Signal<Out, Bit>,

    is_sys: CommandMatcher,
    is_lcd: CommandMatcher,
    is_clock: CommandMatcher,
    is_external: CommandMatcher,
    is_bias: CommandMatcher,
    // In each pair, both registers stay low until one of the two commands has been received.
    sys_en: DFF<Bit>,
    sys_dis: DFF<Bit>,
    lcd_on: DFF<Bit>,
    lcd_off: DFF<Bit>,
    /// SYS DIS cannot stop an external clock.
    external: DFF<Bit>,
    biased: DFFWithInit<Bit>,
    was_stopped: DFF<Bit>,
    was_blanked: DFF<Bit>,
}

impl GlassSwitches {
    pub fn new(family: Family) -> Self {
        use Command::*;
        Self {
            is_sys: CommandMatcher::new(family, |it| matches!(it, SysDis | SysEn)),
            is_lcd: CommandMatcher::new(family, |it| matches!(it, LcdOff | LcdOn)),
            is_clock: CommandMatcher::new(family, |it| matches!(it, Clock(_))),
            is_external: CommandMatcher::new(family, |it| it == Clock(ClockSource::External)),
            // A 1622 has no such command, and needs none.
            is_bias: CommandMatcher::new(Family::Ht1621, |it| matches!(it, Bias(..))),
            biased: DFFWithInit::new(family == Family::Ht1622),
            ..Blank::blank()
        }
    }
}

impl Logic for GlassSwitches {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sys_en, sys_dis, lcd_on, lcd_off, external, biased);
        dff_setup!(self, clock, was_stopped, was_blanked);
        self.is_sys.code.next = self.code.val();
        self.is_lcd.code.next = self.code.val();
        self.is_clock.code.next = self.code.val();
        self.is_external.code.next = self.code.val();
        self.is_bias.code.next = self.code.val();
        if self.command.val() {
            // In both pairs, the odd code switches on.
            if self.is_sys.found.val() {
                self.sys_en.d.next = self.code.val().get_bit(0);
                self.sys_dis.d.next = !self.code.val().get_bit(0);
            }
            if self.is_lcd.found.val() {
                self.lcd_on.d.next = self.code.val().get_bit(0);
                self.lcd_off.d.next = !self.code.val().get_bit(0);
            }
            if self.is_clock.found.val() {
                self.external.d.next = self.is_external.found.val();
            }
            self.biased.d.next = self.biased.q.val() || self.is_bias.found.val();
        }

        self.glass_on.next = (self.sys_en.q.val() || self.external.q.val())
            && self.lcd_on.q.val()
            && self.biased.q.val();
        self.stopped.next = self.sys_dis.q.val() && !self.external.q.val();
        self.blanked.next = self.lcd_off.q.val();
        self.was_stopped.d.next = self.stopped.val();
        self.was_blanked.d.next = self.blanked.val();
        self.changed.next = self.stopped.val() != self.was_stopped.q.val()
            || self.blanked.val() != self.was_blanked.q.val();
    }
}
