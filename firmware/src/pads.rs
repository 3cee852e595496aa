use ht162x_hdl::kit::*;

use crate::{Design, Role, Top};

/// The Verilog names of the ports that only some designs have. Each of those is a list, which is
/// rust-hdl's only way to leave a port out, and rust-hdl numbers a list's elements.
pub const PORT_NAMES: [(&str, &str); 7] = [
    ("button_n_0", "reset_n"),
    ("driven_wr_n_0", "lcd_wr_n"),
    ("driven_rd_n_0", "lcd_rd_n"),
    ("driven_dir_0", "lcd_dir"),
    ("tapped_0", "lcd_wr_n"),
    ("tapped_1", "lcd_cs_n_0"),
    ("tapped_2", "lcd_data_0"),
];

/// The Verilog module `top`, which connects the [`Top`] block to the FPGA's pins. It
/// has a port for each pin in use, and a tristate pad for each DATA line that the design drives.
#[macro_rules_derive(Blank!)]
#[derive(LogicBlock)]
pub struct Pads {
    pub clock: Signal<In, Clock>,
    /// The reset button, if the board has one.
    pub button_n: Vec<Signal<In, Bit>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub led: Vec<Signal<Out, Bit>>,

    // The header pins of a design that drives chips.
    pub driven_wr_n: Vec<Signal<Out, Bit>>,
    pub driven_rd_n: Vec<Signal<Out, Bit>>,
    pub driven_dir: Vec<Signal<Out, Bit>>,
    pub lcd_cs_n: Vec<Signal<Out, Bit>>,
    pub lcd_data: Vec<Signal<InOut, Bit>>,
    pub lcd_irq_n: Vec<Signal<In, Bit>>,

    /// WR, CS and DATA of a design that listens.
    pub tapped: Vec<Signal<In, Bit>>,
    /// Its other header pins. A pin that is left out of the design would have its pull-up on.
    pub spare: Vec<Signal<In, Bit>>,

    core: Top,
    pad: Vec<TristateBuffer<Bit>>,
    selects: Signal<Local, Bits<16>>,
    outputs: Signal<Local, Bits<16>>,
    inputs: Signal<Local, Bits<16>>,
    irqs: Signal<Local, Bits<16>>,
}

impl Pads {
    pub fn new(design: &Design) -> Self {
        let drives = design.role() != Role::Listen;
        let lanes = if drives { design.lanes() } else { 0 };
        Self {
            button_n: blanks(design.board().reset_ball.iter().len()),
            led: blanks(design.board().led_balls.len()),
            driven_wr_n: blanks(drives.into()),
            driven_rd_n: blanks(drives.into()),
            driven_dir: blanks(drives.into()),
            lcd_cs_n: blanks(lanes),
            lcd_data: blanks(lanes),
            lcd_irq_n: blanks(lanes),
            tapped: blanks(if drives { 0 } else { 3 }),
            spare: blanks(design.spares().len()),
            core: design.top(),
            pad: (0..lanes).map(|_| TristateBuffer::default()).collect(),
            ..Blank::blank()
        }
    }
}

impl Logic for Pads {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core);
        self.core.reset_n.next = true;
        for i in 0..self.button_n.len() {
            self.core.reset_n.next = self.button_n[i].val();
        }
        self.core.rx.next = self.uart_rx.val();
        self.uart_tx.next = self.core.tx.val();
        for i in 0..self.led.len() {
            self.led[i].next = self.core.leds.val().get_bit(i);
        }

        for i in 0..self.driven_wr_n.len() {
            self.driven_wr_n[i].next = self.core.pins.val().wr_n;
            self.driven_rd_n[i].next = self.core.pins.val().rd_n;
            self.driven_dir[i].next = self.core.pins.val().drive;
        }
        self.selects.next = self.core.pins.val().cs_n;
        self.outputs.next = self.core.pins.val().data;
        self.inputs.next = 0xffff.into();
        self.irqs.next = 0xffff.into();
        for i in 0..self.pad.len() {
            Signal::<InOut, Bit>::link(&mut self.lcd_data[i], &mut self.pad[i].bus);
            self.lcd_cs_n[i].next = self.selects.val().get_bit(i);
            self.pad[i].write_enable.next = self.core.pins.val().drive;
            self.pad[i].write_data.next = self.outputs.val().get_bit(i);
            self.inputs.next = self.inputs.val().replace_bit(i, self.pad[i].read_data.val());
            self.irqs.next = self.irqs.val().replace_bit(i, self.lcd_irq_n[i].val());
        }
        for i in 0..self.tapped.len() {
            self.inputs.next = self.inputs.val().replace_bit(2 - i, self.tapped[i].val());
        }
        self.core.data_in.next = self.inputs.val();
        self.core.irq_n.next = self.irqs.val();
    }
}
