//! Pipes that stay open.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::rc::Rc;

use flate2::{Compression, write::GzEncoder};
use ht162x_capture::Capture;
use ht162x_capture::{Sample, Time};

use crate::wave::{READ, SYS_EN, WRITE, Wave};
use crate::{choose, trace};

/// Fails the test where a real one would make its reader wait.
#[derive(Clone, Default)]
struct Pipe(Rc<RefCell<VecDeque<u8>>>);

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut bytes = self.0.borrow_mut();
        assert!(!bytes.is_empty(), "the reader waits for bytes that it does not need");
        bytes.make_contiguous();
        bytes.read(buffer)
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn take(capture: &mut Capture, count: usize) -> Vec<Sample> {
    capture.take(count).map(Result::unwrap).collect()
}

#[test]
fn each_transaction_is_read_to_its_end_before_the_next_is_written() {
    let formats = [Wave::sigrok_vcd, Wave::sigrok_csv, Wave::logic2_csv, Wave::dsview_csv];
    let namings: [&[&str]; 3] =
        [&["CS", "WR", "RD", "DATA"], &["CS", "WR", "D2", "DATA"], &["D0", "D1", "D2", "D3"]];
    for (write, names) in formats.into_iter().flat_map(|it| namings.map(|names| (it, names))) {
        for packed in [false, true] {
            let pipe = Pipe::default();
            let mut writer: Box<dyn Write> = match packed {
                true => Box::new(GzEncoder::new(pipe.clone(), Compression::fast())),
                false => Box::new(pipe.clone()),
            };
            let (mut wave, mut capture) = (Wave::idle(), None);
            let (mut sent, mut seen) = (0, Vec::new());
            for bits in [SYS_EN, WRITE, READ, WRITE, READ] {
                wave.transaction(bits);
                let file = write(&wave.named(names));
                writer.write_all(&file.as_bytes()[sent..]).and_then(|()| writer.flush()).unwrap();
                sent = file.len();
                let capture = capture.get_or_insert_with(|| {
                    Capture::from_reader(pipe.clone(), &choose("")).unwrap()
                });
                seen.extend(take(capture, wave.samples().len() - seen.len()));
                assert_eq!(seen, wave.samples(), "{file}");
            }
            assert_eq!(capture.unwrap().pins().rd.as_ref().unwrap().channel, names[2]);
        }
    }
}

const HEADER: &str = "$timescale 100 ps $end\n$var wire 1 c CS $end\n$var wire 1 w WR $end\n\
                      $var wire 1 d DATA $end\n$var wire 1 s spare $end\n$enddefinitions $end\n";

fn follow(start: &str) -> (Pipe, Capture<'static>) {
    let mut pipe = Pipe::default();
    write!(pipe, "{HEADER}{start}").unwrap();
    (pipe.clone(), Capture::from_reader(pipe, &choose("")).unwrap())
}

#[test]
fn named_pins_need_no_traffic_and_times_are_exact_on_the_last_day() {
    let (mut pipe, mut capture) = follow("");
    write!(pipe, "#0 1c 1w 1d\n#184032000000000001 0c\n").unwrap();
    assert_eq!(take(&mut capture, 2)[1].time, Time::from_ps(213 * 86_400 * 10_u64.pow(12) + 100));
    writeln!(pipe, "#184896000000000000 1c").unwrap();
    assert!(capture.next().unwrap().unwrap_err().to_string().contains("limit of 213 days"));
}

#[test]
fn a_moment_that_may_go_on_waits_for_the_next_time() {
    let file = format!("{HEADER}#0\n1c\n1w\n1d\n#1\n0c\n");
    let capture = Capture::from_reader(
        file.as_bytes().chain(&b"0w\n#2 0"[..]).chain(&b"d\n"[..]),
        &choose(""),
    );
    assert_eq!(trace(&take(&mut capture.unwrap(), 9)), "0:1111 100:0011 200:0010");
}

#[test]
fn times_still_rise_where_a_moment_goes_on_after_all() {
    let (mut pipe, mut capture) = follow("#0 1c 1w 1d\n#1 0c\n");
    assert_eq!(trace(&take(&mut capture, 2)), "0:1111 100:0111");
    write!(pipe, "0d\n#2 0w\n").unwrap();
    assert_eq!(trace(&take(&mut capture, 2)), "101:0110 200:0010");
}

#[test]
fn a_stream_that_is_busy_long_before_its_bus_is_loses_only_its_start_and_says_so() {
    let mut wave = Wave::idle();
    wave.rows.resize(530_000, wave.rows[0]);
    wave.transaction(WRITE);
    wave.add("clock", |at, _| at % 2 == 0);
    let file = wave.unnamed().sigrok_csv();
    let mut capture = Capture::from_reader(file.as_bytes(), &choose("")).unwrap();
    assert!(capture.remarks()[0].starts_with("the stream was not checked before 65.536"));
    assert_eq!(take(&mut capture, 999)[1..], wave.samples()[1..]);

    // A file can be read again, so it loses nothing.
    let mut capture = Capture::from_bytes(file.as_bytes(), &choose("")).unwrap();
    assert!(capture.remarks().is_empty());
    assert_eq!(take(&mut capture, 999), wave.samples());
}
