//! Runs of the Rust bench, recorded for other simulators to replay.

use std::time::Duration;

use ht162x_firmware::{Board, Design};
use ht162x_host::{Lcd, To, Transport};
use ht162x_sim::{Bench, Ports};
use ht162x_spec::link::Request;
use ht162x_spec::{Cell, Chip, Command, Part, Ram, Rate, Supply};

/// The fastest part keeps the runs short, and answers a read latest.
const CHIP: Chip = Chip::new(Part::Tm1621, Supply::V5);

pub fn design(board: &str, lanes: usize) -> Design {
    Design::new(Board::named(board).unwrap(), lanes).unwrap()
}

fn us(us: u64) -> Duration {
    Duration::from_micros(us)
}

/// Link errors, every kind of transaction and request, and a reset in the middle of a write.
pub fn record(design: &Design, with_irq: bool) -> Vec<Ports> {
    let (mut bench, last) = (Bench::new(design, CHIP), design.lanes() - 1);
    bench.trace();
    let mut damaged = Request::Hello { nonce: 0x0101 }.encode(1);
    damaged[3] ^= 2;
    bench.write(&damaged).unwrap();
    bench.write(&Request::Sync.encode(0)).unwrap();
    bench.send_break(us(20));
    let mut lcd = Lcd::connect(bench, CHIP).unwrap();

    let noise = |lane: usize| {
        Ram::from_fn(CHIP.family(), |at| at.wrapping_mul(at).wrapping_add(5 * lane as u8) ^ at >> 2)
    };
    let mut frame: Vec<Ram> = (0..=last).map(noise).collect();
    lcd.queue(&frame).unwrap();
    [1, 4, 8].into_iter().for_each(|address| frame[last].set(address, 0xa));
    lcd.queue(&frame).unwrap();
    lcd.transport_mut().write(&Request::Sync.encode(200)).unwrap();
    lcd.light(last, Cell { address: 4, bit: 0 }, true).unwrap();
    lcd.send(To::Lane(0), &[Command::LcdOff, Command::LcdOn]).unwrap();
    if with_irq {
        lcd.start_timer(To::Lane(last), Rate::F128).unwrap();
        lcd.wait(us(4000)).unwrap();
    }
    let report = lcd.report().unwrap();
    assert_eq!(
        (report.crc_errors, report.framing_errors, report.irqs[last]),
        (1, 1, with_irq.into())
    );

    (0..8).for_each(|address| frame[0].set(address, 9));
    lcd.queue(&frame).unwrap();
    let bench = lcd.transport_mut();
    while bench.trace().last().unwrap().outputs.cs_n == 0xffff {
        bench.run_for(us(1));
    }
    bench.run_for(us(25));
    bench.set_reset(true);
    bench.run_for(us(2));
    bench.set_reset(false);
    for request in [Request::Sync, Request::Hello { nonce: 7 }] {
        bench.write(&request.encode(0)).unwrap();
    }
    bench.run_for(Duration::from_secs(1000) / design.baud());
    bench.trace().to_vec()
}

/// More requests than the inbox holds, and more replies than the outbox: both rings wrap.
pub fn flood(design: &Design) -> Vec<Ports> {
    let mut bench = Bench::new(design, CHIP);
    bench.trace();
    // The first keeps the board busy, and the rest are out of turn.
    let slow = Request::Commands { lanes: 1, codes: vec![0x0f; 1000] }.encode(0);
    let hellos = Request::Hello { nonce: 1 }.encode(0).repeat(40);
    bench.write(&[hellos, slow.repeat(10)].concat()).unwrap();
    bench.run_for(Duration::from_millis(80));
    let mut lcd = Lcd::connect(bench, CHIP).unwrap();
    assert_eq!(lcd.report().unwrap().overflows, 1);
    lcd.transport_mut().trace().to_vec()
}

pub fn last_cycle(trace: &[Ports]) -> Result<u64, String> {
    Ok(trace.last().unwrap().cycle)
}
