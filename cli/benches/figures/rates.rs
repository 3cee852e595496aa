//! What the bus reaches, in simulated time.

use std::convert::Infallible;
use std::time::Duration;

use anyhow::{Result, ensure};
use ht162x_firmware::{Board, Design};
use ht162x_host::stream::{Pace, Step, Stream, Summary};
use ht162x_host::{Lcd, Transport};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::{Chip, Ram};

use crate::{busy_frame, live};

/// Board, part, supply and lanes.
type Rig = (&'static str, &'static str, &'static str, usize);

const STREAMS: [Rig; 12] = [
    ("cu", "ht1621", "3", 1),
    ("cu", "ht1621", "3", 16),
    ("cu", "ht1622", "3", 16),
    ("cu", "ht1621", "5", 16),
    ("cu", "ht1622", "5", 16),
    ("cu", "tm1621", "5", 16),
    ("icebreaker", "ht1621", "3", 4),
    ("icebreaker", "ht1622", "3", 4),
    ("icebreaker", "ht1621", "5", 3),
    ("icebreaker", "ht1621", "5", 4),
    ("icebreaker --pll", "ht1621", "3", 4),
    ("icebreaker --pll", "ht1621", "5", 4),
];
const READ_AND_FOLLOWED: [Rig; 5] = [
    ("cu", "ht1621", "3", 1),
    ("cu", "ht1621", "3", 16),
    ("cu", "ht1621", "5", 16),
    ("cu", "tm1621", "5", 16),
    ("icebreaker", "ht1621", "3", 4),
];
const FRAMES: usize = 300;
const BRIDGE: Duration = Duration::from_millis(16);

pub fn run() -> Result<()> {
    println!(
        "| Board | Lanes | Chip | Limit | Frames a second | Share | With 16 ms delay | Panel frames a second |"
    );
    for rig in STREAMS {
        let Summary { rate, limit, .. } = stream(connect(rig, Duration::ZERO)?, false)?;
        let lcd = connect(rig, BRIDGE)?;
        let name = name(rig, &lcd);
        let panels = rate * lcd.lanes() as f64;
        let share = 100.0 * rate / limit;
        let delayed = 100.0 * stream(lcd, false)?.rate / limit;
        println!("| {name} | {limit:.0} | {rate:.0} | {share:.1}% | {delayed:.1}% | {panels:.0} |");
    }

    println!(
        "\n| Board | Lanes | Chip | Connecting | Verified frames a second | Share | Newest value's age | In frame times |"
    );
    for rig in READ_AND_FOLLOWED {
        let lcd = connect(rig, BRIDGE)?;
        let name = name(rig, &lcd);
        let chip = lcd.settings().chip;
        let took = lcd.transport().now();
        // A read is a write with RD clocks in the place of its data's WR clocks.
        let bits = 4 * u32::from(chip.family().nibbles());
        let both = 2 * chip.frame_time() + bits * chip.rd_period() - bits * chip.wr_period();
        let rate = stream(lcd, true)?.rate;
        let share = 100.0 * rate * both.as_secs_f64();
        let frames = live::journeys(&mut connect(rig, BRIDGE)?, FRAMES);
        let age =
            frames.iter().map(|&(measured, shown)| shown - measured).max().unwrap_or_default();
        let us = age.as_micros();
        let times = age.div_duration_f64(chip.frame_time());
        println!("| {name} | {took:.0?} | {rate:.0} | {share:.1}% | {us} us | {times:.2} |");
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

fn connect((board, part, supply, lanes): Rig, latency: Duration) -> Result<Lcd<Bench>> {
    let design = match board.strip_suffix(" --pll") {
        Some(board) => Design::new(Board::named(board)?, lanes)?.with_pll()?,
        None => Design::new(Board::named(board)?, lanes)?,
    };
    let chip = Chip::new(part.parse()?, supply.parse()?);
    let mut conditions = Conditions::default();
    conditions.latency = latency;
    Ok(Lcd::negotiate(Bench::with(&design, chip, conditions), chip)?)
}

/// A row's first three columns.
fn name((board, ..): Rig, lcd: &Lcd<Bench>) -> String {
    format!("{board} | {} | {}", lcd.lanes(), lcd.settings().chip)
}

fn stream(mut lcd: Lcd<Bench>, verify: bool) -> Result<Summary> {
    let chip = lcd.settings().chip;
    let lanes = lcd.lanes();
    let frames =
        (0..FRAMES).map(move |number| Ok::<_, Infallible>(busy_frame(chip, lanes, number)));
    let mut pace = Pace::default();
    pace.verify = verify;
    let mut stream = Stream::new(&mut lcd, frames, pace);
    while let Step::Going = stream.step(&mut lcd)? {}
    lcd.flush()?;
    let summary = stream.summary(&lcd);
    ensure!(summary.frames == FRAMES as u64, "frame {} read back wrong", summary.frames);
    ensure!(lcd.report()?.overflows == 0, "the board's buffer overflowed");
    Ok(summary)
}
