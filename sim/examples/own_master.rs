//! Tests a rust-hdl bus master that knows nothing of this project against the chip model.
//!
//!     cargo run -p ht162x-sim --example own_master
//!
//! The model tells what the chip would hold, and the checker whether the timing is legal. To test
//! your own, replace `Shifter` and the lines of `run` that wire it up.

use ht162x_sim::check::{CheckError, Checker, Report};
use ht162x_sim::chip::{Model, State};
use ht162x_sim::{Sample, Time};
use ht162x_spec::{Chip, Part, Supply};
use rust_hdl::prelude::*;

/// The master's clock is 500 kHz, and each of its cycles is half a WR period.
const HALF_CYCLE: Time = Time::from_ns(1000);

/// Write, address 4, and the nibbles 1 and e with D0 first.
#[allow(clippy::unusual_byte_groupings)]
const MESSAGE: u64 = 0b101_000100_1000_0111;

/// The master under test: it sends one 17-bit message after power-up.
#[derive(LogicBlock)]
struct Shifter {
    pub clock: Signal<In, Clock>,
    pub cs: Signal<Out, Bit>,
    pub wr: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    message: Constant<Bits<17>>,
    shift: DFF<Bits<17>>,
    step: DFF<Bits<6>>,
}

impl Logic for Shifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, shift, step);
        if self.step.q.val() < 37 {
            self.step.d.next = self.step.q.val() + 1;
        }
        if self.step.q.val() < 2 {
            self.shift.d.next = self.message.val();
        } else if self.step.q.val().get_bit(0) {
            self.shift.d.next = self.shift.q.val() << 1;
        }
        self.cs.next = (self.step.q.val() == 0) | (self.step.q.val() > 35);
        self.wr.next =
            self.step.q.val().get_bit(0) | (self.step.q.val() == 0) | (self.step.q.val() > 35);
        self.data.next = self.shift.q.val().get_bit(16);
    }
}

/// Runs the master against one chip.
fn run(chip: Chip) -> Result<(State, Report), CheckError> {
    let mut master = Shifter {
        clock: Default::default(),
        cs: Default::default(),
        wr: Default::default(),
        data: Default::default(),
        message: Constant::new(MESSAGE.to_bits()),
        shift: Default::default(),
        step: Default::default(),
    };
    let mut model = Model::new(chip);
    let mut checker = Checker::new(chip, None);

    let mut time = Time::ZERO;
    for half_cycle in 0..100 {
        master.clock.next = (half_cycle % 2 == 1).into();
        assert!(simulate(&mut master, 10), "the master does not settle");
        let cs = master.cs.val();
        let wr = master.wr.val();
        let data = master.data.val();

        model.advance_to(time);
        model.cs.next = cs;
        model.wr.next = wr;
        model.data.next = data;
        simulate(&mut model, 10);

        let cs = cs.into();
        let wr = wr.into();
        let rd = true.into();
        let data = data.into();
        checker.push(Sample { time, cs, wr, rd, data });
        time = time + HALF_CYCLE;
    }
    Ok((model.state().clone(), checker.finish()?))
}

fn main() -> Result<(), CheckError> {
    for supply in Supply::ALL {
        let chip = Chip::new(Part::Ht1621, supply);
        let (state, report) = run(chip)?;
        println!("{chip} holds {}\n{report}\n", state.ram());
    }
    Ok(())
}

#[test]
fn the_master_writes_two_nibbles_and_is_legal_at_5_volts_only() -> Result<(), CheckError> {
    let (state, report) = run(Chip::new(Part::Ht1621, Supply::V5))?;
    assert_eq!((state.ram().get(4), state.ram().get(5)), (Some(0x1), Some(0xe)));
    assert!(report.passed(), "{report}");
    assert!(!run(Chip::new(Part::Ht1621, Supply::V3))?.1.passed());
    Ok(())
}
