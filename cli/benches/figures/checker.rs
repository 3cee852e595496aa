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
    let sigrok = decoding(&path, "-I vcd -P spi:clk=WR:mosi=DATA:cs=CS")?;
    println!(
        "20 MB: {:.0} times sigrok-cli's speed, and {:.2} times the vcd crate's",
        sigrok / check,
        parse / check
    );

    let session = folder.path().join("bus.sr");
    write_session(&session)?;
    let check = best(|| output(ht162x("check").arg(&session).stdout(Stdio::null())))?;
    let ratio = decoding(&session, "-P spi:clk=D1:mosi=D2:cs=D0")? / check;
    println!("100 million samples in an .sr: {ratio:.0} times sigrok-cli's speed");

    for megabytes in [100, 1000] {
        write_capture(&path, megabytes)?;
        let [text, json] =
            ["check", "check --json"].map(|check| peak_memory(ht162x(check).arg(&path)));
        println!("{megabytes} MB: {:.1} MB of memory, and {:.1} MB with --json", text?, json?);
    }
    Ok(())
}

/// The seconds that sigrok's SPI decoder takes.
fn decoding(path: &Path, decoder: &str) -> Result<f64> {
    let arguments = format!("{decoder}:cpol=1:cpha=1 -A spi=mosi-data -i");
    let mut command = Command::new("sigrok-cli");
    Ok(once(|| output(command.args(arguments.split(' ')).arg(path).stdout(Stdio::null())))?.1)
}

/// Frames end to end, in microseconds: sigrok's cost grows with the number of time steps.
fn write_capture(path: &Path, megabytes: u64) -> Result<()> {
    let mut out = start_vcd(path, "1 us", &["CS", "WR", "DATA"])?;
    let mut time = 1000;
    let mut noise = 1;
    while out.get_mut().stream_position()? + (out.buffer().len() as u64) < megabytes * 1_000_000 {
        time = write_frame(&mut out, time, 4, &mut noise)? + 8;
    }
    Ok(out.flush()?)
}

/// Ten seconds at 10 MHz with 1,283 frames, as sigrok-cli saves them. There are eight channels
/// with no telling names, so the pins have to be found, and RD looked for to the end.
fn write_session(path: &Path) -> Result<()> {
    let vcd = path.with_extension("source");
    let mut out = start_vcd(&vcd, "100 ns", &["D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7"])?;
    let mut noise = 1;
    for frame in 0..1283 {
        write_frame(&mut out, 20_000 + frame * 77_900, 40, &mut noise)?;
    }
    writeln!(out, "#100000000")?;
    out.flush()?;
    output(Command::new("sigrok-cli").args(["-I", "vcd", "-i"]).arg(vcd).arg("-o").arg(path))?;
    Ok(())
}

/// The first three channels are CS, WR and DATA, and all start high.
fn start_vcd(path: &Path, timescale: &str, names: &[&str]) -> Result<BufWriter<File>> {
    let mut out = BufWriter::with_capacity(1 << 20, File::create(path)?);
    let wires = || "cwdefghi".chars().zip(names);
    writeln!(out, "$timescale {timescale} $end\n$scope module bus $end")?;
    wires().try_for_each(|(code, name)| writeln!(out, "$var wire 1 {code} {name} $end"))?;
    writeln!(out, "$upscope $end\n$enddefinitions $end\n#0")?;
    wires().try_for_each(|(code, _)| writeln!(out, "1{code}"))?;
    Ok(out)
}

/// A whole frame at 125 kHz, with `half` ticks in each phase of WR. Gives the time of its end.
fn write_frame(out: &mut impl Write, mut time: u64, half: u64, noise: &mut u32) -> Result<u64> {
    writeln!(out, "#{time}\n0c")?;
    for clock in 0..137 {
        *noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let bit = if clock < 9 { u32::from(clock == 0 || clock == 2) } else { *noise >> 31 };
        writeln!(out, "#{}\n0w\n{bit}d\n#{}\n1w", time + half, time + 2 * half)?;
        time += 2 * half;
    }
    writeln!(out, "#{}\n1c", time + half)?;
    Ok(time + half)
}
