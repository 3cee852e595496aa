//! The chip as a rust-hdl block. What the chip does is tested in `ht162x-check`.

#[allow(dead_code)]
#[path = "../../examples/own_master.rs"]
mod example;

use ht162x_sim::{Time, chip::Model};
use ht162x_spec::Chip;
use rust_hdl::prelude::*;

/// A block that has been sent these transactions, with CS still low after the last.
fn after(mut model: Model, transactions: &[&str]) -> Model {
    let mut set = |cs, wr, data| {
        model.cs.next = cs;
        model.wr.next = wr;
        model.data.next = data;
        assert!(simulate(&mut model, 10));
    };
    for bits in transactions {
        set(true, true, true);
        for bit in bits.chars().filter(char::is_ascii_digit) {
            set(false, false, bit == '1');
            set(false, true, bit == '1');
        }
    }
    model
}

/// DATA's enable and level, IRQ low, BZ and its inverse, at a time in microseconds.
fn outputs(model: &mut Model, us: u64) -> String {
    model.advance_to(Time::from_ns(us * 1000));
    assert!(simulate(model, 10));
    let Model { data_enable, data_out, irq_low, bz, bz_n, .. } = &*model;
    [data_enable, data_out, irq_low, bz, bz_n].map(|pin| if pin.val() { "1" } else { "0" }).concat()
}

#[test]
fn the_block_answers_a_read_only_with_rd_wired_and_until_the_power_fails() {
    let new = || Model::new(Chip::default());
    for (model, answer) in [(new(), "10000"), (new().without_rd(), "01000")] {
        let mut model = after(model, &["101 000000 0000", "110 000000"]);
        model.rd.next = false;
        outputs(&mut model, 0);
        assert_eq!(outputs(&mut model, 10), answer);
        model.power_cycle();
        assert_eq!(outputs(&mut model, 20), "01000");
    }
}

#[test]
fn the_block_sounds_and_interrupts_only_with_a_clock() {
    // XTAL, SYS EN, TONE ON at 4 kHz, TIMER EN at 128 Hz, IRQ EN.
    let start = ["100 000101000 000000010 000010010 000001100 100010000"];
    let mut model = after(Model::new(Chip::default()), &start);
    assert_eq!([0, 125, 4000].map(|us| outputs(&mut model, us)), ["01001", "01010", "01101"]);
    assert_eq!(model.next_change(), Some(Time::from_ns(4_125_000)));
    let mut model = after(Model::new(Chip::default()).without_osci(), &start);
    assert_eq!(outputs(&mut model, 4000), "01000");
}
