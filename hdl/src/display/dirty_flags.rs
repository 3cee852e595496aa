use crate::kit::*;

/// One "changed" flag for each of 64 addresses, kept in registers. The frame store uses this when
/// its nibbles fill its whole RAM block.
///
/// The flags are grouped in rows of eight, because eight registers share a clock enable on an
/// iCE40.
#[apply(hardware!)]
pub struct DirtyFlags {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<6>>,
    /// The flag that was addressed in the cycle before.
    pub flag: Signal<Out, Bit>,
    /// Sets the flag to `level`.
    pub write: Signal<In, Bit>,
    pub level: Signal<In, Bit>,

    rows: Vec<DFF<Bits<8>>>,
    found: DFF<Bit>,
    row: Signal<Local, Bits<3>>,
    column: Signal<Local, Bits<3>>,
}

impl DirtyFlags {
    pub fn new() -> Self {
        Self { rows: blanks(8), ..Blank::blank() }
    }
}

impl Logic for DirtyFlags {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, found);
        self.flag.next = self.found.q.val();
        self.row.next = bit_cast::<3, 6>(self.address.val() >> BitsAlong(3));
        self.column.next = bit_cast::<3, 6>(self.address.val());
        self.found.d.next = false;
        for i in 0..self.rows.len() {
            self.rows[i].clock.next = self.clock.val();
            self.rows[i].d.next = self.rows[i].q.val();
            if self.row.val().index() == i {
                self.found.d.next = self.rows[i].q.val().get_bit(self.column.val().index());
                if self.write.val() {
                    self.rows[i].d.next = self.rows[i]
                        .q
                        .val()
                        .replace_bit(self.column.val().index(), self.level.val());
                }
            }
        }
    }
}
