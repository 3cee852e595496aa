//! `ht162x status` and `self-test`.

use anyhow::Result;
use ht162x_host::{Mismatch, Transport, UsbPort};
use ht162x_spec::link::{Features, VERSION};
use ht162x_spec::{Chip, Family};
use serde_json::json;

use crate::session::{Session, SessionOptions};
use crate::{Outcome, output::remark};

const FEATURES: [(Features, &str); 7] = [
    (Features::DRIVE, "drive"),
    (Features::REFRESH, "refresh"),
    (Features::PEEK, "peek"),
    (Features::ANY_RATE, "any-rate"),
    (Features::ONE_LANE, "one-lane"),
    (Features::LOOPBACK, "loopback"),
    (Features::LISTEN, "listen"),
];

pub fn run(options: SessionOptions) -> Result<Outcome> {
    let mut session = options.open()?;
    let link = link(&mut session)?;
    session.out.line(link)?;
    let report = session.lcd.report()?.clone();
    let features = FEATURES.iter().filter(|(feature, _)| report.features.has(*feature));
    let features: Vec<&str> = features.map(|(_, name)| *name).collect();
    let refresh = match report.refreshing {
        Some(true) => "on",
        Some(false) => "off",
        None => "this bitstream does not say",
    };
    session.out.line(format!("features: {}; refresh: {refresh}", features.join(", ")))?;
    if report.features.has(Features::LOOPBACK) {
        session.out.line("the chips are not real: each lane reads from a slave inside the FPGA")?;
    }
    session.out.field("features", features)?;
    session.out.field("refresh", report.refreshing)?;
    let crc = report.crc_errors;
    let framing = report.framing_errors;
    let overflow = report.overflows;
    session
        .out
        .line(format!("errors since reset: {crc} CRC, {framing} framing, {overflow} overflow"))?;
    session.out.line(format!("IRQ edges since reset, by lane: {:?}", report.irqs))?;
    session.out.field("errors", json!({ "crc": crc, "framing": framing, "overflow": overflow }))?;
    session.out.field("irqs", report.irqs)?;
    session.finish()
}

fn link(session: &mut Session) -> Result<String> {
    let baud = session.lcd.transport().baud();
    let rate = session.rate();
    let report = session.lcd.report()?;
    let lanes = report.lanes;
    let clock = report.clock;
    let buffer = report.buffer;
    let facts = json!({ "version": VERSION, "baud": baud, "lanes": lanes, "clock_hz": clock.0, "buffer": buffer });
    session.out.field("link", facts)?;
    Ok(format!(
        "link version {VERSION} {rate}; lanes: {lanes}; clock: {clock}; buffer: {buffer} bytes"
    ))
}

/// Runs `self-test`. Each step relies on one more part than the step before, so the first step that
/// fails locates the fault.
pub fn self_test(mut options: SessionOptions) -> Result<Outcome> {
    options.out.avoid_stdout_if_used_by(options.board.bench.vcd.as_deref())?;
    options.chip.load()?;
    let mut port = "the virtual board's".into();
    let mut usb = None;
    if !options.board.sim {
        let path = options.board.find_port()?;
        options.board.open_port(&path)?;
        port = format!("{path:?} opens");
        usb = UsbPort::at(&UsbPort::all(), &path).cloned();
    }
    options.out.line(format!("1. port       ok: {port}"))?;

    let no_rd = options.board.bench.no_rd;
    // With a real board, `--no-rd` only skips the read-back step.
    options.board.bench.no_rd &= options.board.sim;
    let mut session = options.open()?;
    let link = link(&mut session)?;
    match (usb, session.lcd.last_report().board) {
        (Some(usb), Some(built_for)) => usb.require(built_for)?,
        (Some(usb), None) => usb.board().into_iter().for_each(|board| {
            remark(format!("the design does not name its board; it must be from --board {board}"));
        }),
        (None, _) => {}
    }
    session.out.line(format!("2. link       ok: {link}"))?;

    session.warn_of_refresh();
    session.lcd.light_all()?;
    session.out.line("3. segments   sent: every segment should be lit. If not, check the supply, VLCD, CS, WR and DATA")?;
    if session.lcd.settings().chip.family() == Family::Ht1621 {
        session.out.line("              If about half are, it may be a 1622: add --chip ht1622")?;
    }
    session.draw()?;
    if no_rd {
        session.out.line("4. read-back  left out")?;
        return session.finish();
    }

    let mismatches = session.lcd.test_read_back()?;
    let verdict = verdict(session.lcd.settings().chip, &mismatches);
    session.out.line(format!("4. read-back  {verdict}"))?;
    session.report_mismatches(&mismatches)?;
    session.finish()
}

fn verdict(chip: Chip, mismatches: &[Mismatch]) -> String {
    const WIRING: &str = "check RD and DATA; for a module with no RD pin, add --no-rd";
    if mismatches.is_empty() {
        "ok".into()
    } else if mismatches.iter().all(Mismatch::suggests_a_1621) {
        format!(
            "FAILED: only half of the {}'s RAM is there, so it may be a 1621; try --chip ht1621",
            chip.part
        )
    } else if chip.rd_period() < Chip::default().rd_period() {
        // A chip that is read too fast can seem not to answer at all.
        format!(
            "FAILED: it may be slower than the {chip}, so check --chip and --vdd. Then {WIRING}"
        )
    } else if mismatches.iter().any(|mismatch| mismatch.read.is_all_ones()) {
        format!("FAILED: {WIRING}")
    } else {
        "FAILED: the chip answers, but wrongly; check --chip, the supply, RD and DATA".into()
    }
}
