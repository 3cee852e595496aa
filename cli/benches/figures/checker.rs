//! `check` on long captures, against sigrok's SPI decoder and against parsing alone.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::Result;

use crate::process::{ht162x, output, peak_memory};
use crate::{best, once};

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("bus.vcd");
    write_capture(&path, 20)?;
    let check = best(|| output(ht162x("check").arg(&path).stdout(Stdio::null())))?;
    let parse = best(|| {
        let mut parser = vcd::Parser::new(BufReader::new(File::open(&path)?));
        parser.parse_header()?;
        Ok(parser.try_for_each(|command| command.map(drop))?)
    })?;
    let decoder = "-I vcd -P spi:clk=WR:mosi=DATA:cs=CS:cpol=1:cpha=1 -A spi=mosi-data -i";
    let (_, sigrok) = once(|| {
        output(Command::new("sigrok-cli").args(decoder.split(' ')).arg(&path).stdout(Stdio::null()))
    })?;
    println!(
        "20 MB: {:.0} times sigrok-cli's speed, and {:.2} times the vcd crate's",
        sigrok / check,
        parse / check
    );

    for megabytes in [100, 1000] {
        write_capture(&path, megabytes)?;
        let [text, json] =
            ["check", "check --json"].map(|check| peak_memory(ht162x(check).arg(&path)));
        println!("{megabytes} MB: {:.1} MB of memory, and {:.1} MB with --json", text?, json?);
    }
    Ok(())
}

/// Whole frames at 125 kHz, in microseconds: sigrok's cost grows with the number of time steps.
fn write_capture(path: &Path, megabytes: u64) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 20, File::create(path)?);
    let wires = "$var wire 1 c CS $end\n$var wire 1 w WR $end\n$var wire 1 d DATA $end";
    writeln!(out, "$timescale 1 us $end\n$scope module bus $end\n{wires}\n$upscope $end")?;
    writeln!(out, "$enddefinitions $end\n#0\n1c\n1w\n1d")?;
    let (mut time, mut noise) = (1000_u64, 1_u32);
    while out.get_mut().stream_position()? + (out.buffer().len() as u64) < megabytes * 1_000_000 {
        writeln!(out, "#{time}\n0c")?;
        for clock in 0..137 {
            noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let bit = if clock < 9 { u32::from(clock == 0 || clock == 2) } else { noise >> 31 };
            writeln!(out, "#{}\n0w\n{bit}d\n#{}\n1w", time + 4, time + 8)?;
            time += 8;
        }
        writeln!(out, "#{}\n1c", time + 4)?;
        time += 12;
    }
    Ok(out.flush()?)
}
