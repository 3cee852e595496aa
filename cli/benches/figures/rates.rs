//! What the bus reaches, in simulated time.

use std::convert::Infallible;
use std::time::Duration;

use anyhow::Result;
use ht162x_firmware::{Board, Design};
use ht162x_host::Lcd;
use ht162x_host::stream::{Pace, Step, Stream, Summary};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::{Chip, Ram};

use crate::busy_frame;

/// Board, part, supply and lanes.
const STREAMS: [(&str, &str, &str, usize); 14] = [
    ("cu", "ht1621", "3", 1),
    ("cu", "ht1621", "3", 16),
    ("cu", "ht1622", "3", 16),
    ("cu", "ht1621", "5", 8),
    ("cu", "ht1621", "5", 10),
    ("cu", "ht1621", "5", 11),
    ("cu", "ht1621", "5", 16),
    ("cu", "tm1621", "5", 6),
    ("cu", "tm1621", "5", 7),
    ("icebreaker", "ht1621", "3", 1),
    ("icebreaker", "ht1621", "3", 4),
    ("icebreaker", "ht1622", "3", 4),
    ("icebreaker", "ht1621", "5", 2),
    ("icebreaker", "ht1621", "5", 3),
];

pub fn run() -> Result<()> {
    println!(
        "| Board | Lanes | Chip | Limit | Frames a second | Share | With 16 ms delay | Panel frames a second |"
    );
    for (board, part, supply, lanes) in STREAMS {
        let (design, chip) =
            (Design::new(Board::named(board)?, lanes)?, Chip::new(part.parse()?, supply.parse()?));
        let (Summary { rate, limit, .. }, delayed) =
            (stream(&design, chip, 0)?, stream(&design, chip, 16)?);
        let (share, delayed, panels) =
            (100.0 * rate / limit, 100.0 * delayed.rate / limit, rate * lanes as f64);
        println!(
            "| {board} | {lanes} | {chip} | {limit:.0} | {rate:.0} | {share:.1}% | {delayed:.1}% | {panels:.0} |"
        );
    }

    println!("\n| Change | WR clocks | CS low |");
    let chip = Chip::default();
    for (change, nibbles) in [("one digit", 2), ("six digits", 12), ("32 nibbles", 32)] {
        let mut lcd = Lcd::connect(Bench::new(&Design::new(Board::default(), 1)?, chip), chip)?;
        lcd.show(&[])?;
        lcd.transport_mut().trace();
        lcd.show(&[Ram::from_hex(&"f".repeat(nibbles), chip.family())?])?;
        let trace =
            lcd.transport_mut().trace().windows(2).filter(|pair| pair[0].outputs.cs_n & 1 == 0);
        let clocks =
            trace.clone().filter(|pair| pair[1].outputs.wr_n && !pair[0].outputs.wr_n).count();
        let cycles: u64 = trace.map(|pair| pair[1].cycle - pair[0].cycle).sum();
        println!("| {change} | {clocks} | {:.0} us |", cycles as f64 / 100.0);
    }
    Ok(())
}

fn stream(design: &Design, chip: Chip, latency_ms: u64) -> Result<Summary> {
    let mut conditions = Conditions::default();
    conditions.latency = Duration::from_millis(latency_ms);
    let (mut lcd, lanes) =
        (Lcd::connect(Bench::with(design, chip, conditions), chip)?, design.lanes());
    let frames = (0..300).map(move |number| Ok::<_, Infallible>(busy_frame(chip, lanes, number)));
    let mut stream = Stream::new(&mut lcd, frames, Pace::default());
    while let Step::Going = stream.step(&mut lcd)? {}
    lcd.flush()?;
    Ok(stream.summary(&lcd))
}
