//! Waveform files in, samples and pins out.

mod csv;
mod dsview;
mod fst;
mod inversion;
mod live;
mod names;
mod pauses;
mod properties;
mod recorded;
mod saleae;
mod sample_rate;
mod scope;
mod session;
mod traffic;
mod vcd;
mod wave;

use ht162x_capture::{Capture, CaptureError, Selection};
use ht162x_capture::{Level, Sample};

/// An empty string chooses nothing.
fn choose(pins: &str) -> Selection {
    Selection::new((!pins.is_empty()).then(|| pins.parse().unwrap()), None)
}

fn open<'a>(file: &'a (impl AsRef<[u8]> + ?Sized), pins: &str) -> Capture<'a> {
    Capture::from_reader(file.as_ref(), &choose(pins)).unwrap()
}

fn read(file: impl AsRef<[u8]>, selection: &Selection) -> Result<Vec<Sample>, CaptureError> {
    Capture::from_reader(file.as_ref(), selection)?.collect()
}

fn samples(file: impl AsRef<[u8]>) -> Vec<Sample> {
    read(file, &Selection::default()).unwrap()
}

/// Each sample as its picoseconds and CS, WR, RD and DATA: `0:1111 500:011x`.
fn trace(samples: &[Sample]) -> String {
    let digit = |level| match level {
        Level::Low => '0',
        Level::High => '1',
        Level::Unknown => 'x',
    };
    let word = |it: &Sample| {
        format!("{}:{}", it.time.ps(), String::from_iter([it.cs, it.wr, it.rd, it.data].map(digit)))
    };
    samples.iter().map(word).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, pins: &str, expected: &str) {
    let message = read(file, &choose(pins)).unwrap_err().to_string();
    assert!(message.contains(expected), "`{expected}` is not in: {message}");
    assert!(!message.contains("--"), "a library has no flags: {message}");
}

#[test]
fn files_of_other_kinds_are_refused_with_what_they_are() {
    assert_refused("", "", "the file is empty");
    assert_refused("\u{feff} \r\n", "", "the file is empty");
    assert_refused("Dear reader,\nthis is a letter.\n", "", "no VCD header or rows of levels");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0\0", "", "a binary file");
    assert_refused(
        b"\x7f\x01\x0a\x01\x0aData save2\x01",
        "",
        "Logic 1, and choose Options, Export",
    );
    assert_refused(b"<SALEAE>\0\0\0\0", "", "one channel of a Saleae capture");
    assert_refused(wave::gzip(wave::Wave::busy().session(99)), "", "must be unpacked first");
    assert_refused(b"\x1f\x8b\x08\0", "", "gzip: the file is cut short");
}

#[test]
fn a_path_is_read_by_its_content_whatever_its_extension() {
    let wave = wave::Wave::busy();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("capture.txt");
    assert!(matches!(Capture::open(&path, &choose("")), Err(CaptureError::Io(_))));
    let files = [
        (wave.vcd().into(), "VCD"),
        (wave.session(100), "sigrok session"),
        (wave.sigrok_csv().into(), "CSV"),
        (wave.saleae(3, 50), "Saleae capture"),
        (wave.dsview(3), "DSView session"),
        (wave.fst(b'4', 50), "FST"),
        (wave::gzip(wave.vcd()), "VCD"),
    ];
    for (file, format) in files {
        std::fs::write(&path, file).unwrap();
        let capture = Capture::open(&path, &choose("")).unwrap();
        assert_eq!(capture.format().to_string(), format);
        assert_eq!(capture.collect::<Result<Vec<_>, _>>().unwrap(), wave.samples());
    }
}

#[test]
fn a_stream_too_long_for_memory_is_still_read_more_than_once() {
    let mut wave = wave::Wave::idle();
    wave.rows.resize(400_000, wave.rows[0]);
    wave.transaction(wave::READ);
    let file = wave.unnamed().sigrok_csv();
    assert!(file.len() > 3_000_000);
    assert_eq!(samples(file), wave.samples());
}

#[test]
fn nothing_follows_an_error() {
    let mut capture = open("Time[s],CS,WR,DATA\n1,1,1,1\n0,0,0,0\n2,1,0,1\n3,0,0,1\n", "");
    assert!(matches!(capture.next(), Some(Err(CaptureError::TimeRunsBackwards { .. }))));
    assert!(capture.next().is_none());
}

#[test]
fn a_capture_of_a_path_can_stand_where_one_of_borrowed_bytes_does() {
    fn either<'a>(opened: Option<Capture<'static>>, bytes: &'a str) -> Capture<'a> {
        opened.unwrap_or_else(|| open(bytes, ""))
    }
    assert_eq!(either(None, &wave::Wave::busy().vcd()).format().to_string(), "VCD");
}

#[test]
fn joined_gzip_members_are_one_text_and_damage_is_named() {
    let wave = wave::Wave::busy();
    let text = wave.vcd();
    let mut file = [wave::gzip(&text[..99]), wave::gzip(&text[99..])].concat();
    assert_eq!(samples(&file), wave.samples());
    assert_refused(&file[..file.len() - 1], "", "gzip: the file is cut short");
    *file.iter_mut().nth_back(5).unwrap() ^= 1;
    assert_refused(file, "", "gzip: it does not unpack to its stated size and CRC");
}

#[test]
fn bytes_in_memory_are_read_in_every_format() {
    let wave = wave::Wave::busy();
    for file in wave.unnamed().in_every_format().into_iter().chain([wave.rigol().into()]) {
        let capture = Capture::from_bytes(&file, &choose("")).unwrap();
        assert_eq!(capture.collect::<Result<Vec<_>, _>>().unwrap(), wave.samples());
    }
}

/// Chooses the length of a generated run: `short` by default, and `full` if HT162X_FULL is set.
fn short_or_full<T>(short: T, full: T) -> T {
    if std::env::var_os("HT162X_FULL").is_some() { full } else { short }
}
