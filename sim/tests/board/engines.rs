//! The fast way to clock the gateware, against rust-hdl's own.

use std::fs;

use ht162x_firmware::{Board, Design};
use ht162x_host::{Lcd, To, Transport};
use ht162x_sim::Engine;
use ht162x_spec::{Cell, Chip, Part, Supply};

use crate::rig::*;

#[test]
fn both_engines_write_the_same_vcd() {
    let chip = Chip::new(Part::Tm1621, Supply::V5);
    for board in ["cu", "icebreaker"] {
        let design = Design::new(Board::named(board).unwrap(), 3).unwrap();
        let run = |engine| {
            let mut bench = bench(&design, chip, conditions(|c| c.engine = engine));
            bench.write(b"noise").unwrap();
            let mut lcd = Lcd::connect(bench, chip).unwrap();
            lcd.queue(&busy_frame(chip, 3, 0)).unwrap();
            lcd.queue(&[hex("1001001")]).unwrap();
            lcd.light(1, Cell { address: 3, bit: 1 }, true).unwrap();
            lcd.transport_mut().set_reset(true);
            lcd.wait(ms(1) / 10).unwrap();
            lcd.transport_mut().set_reset(false);
            lcd.sleep(To::Lane(2)).unwrap();
            lcd.transport_mut().finish().unwrap();
            (fs::read(vcd_path()).unwrap(), lcd.transport_mut().trace().to_vec())
        };
        let reference = run(Engine::Simulate);
        assert!(reference.1.len() > 3000);
        assert!(run(Engine::Skipping) == reference);
    }
}
