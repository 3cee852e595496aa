use ht162x_capture::Time;

use crate::wave::{Wave, zip};
use crate::{assert_refused, open, samples, trace};

const METADATA: &str = "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n\
    total probes=16\nsamplerate=24 MHz\nprobe2=CS\nprobe9=WR\nprobe16=DATA\nunitsize=2\n";

fn session(metadata: &str, chunks: &[(&str, &[u8])]) -> Vec<u8> {
    zip(&[&[("metadata", metadata.as_bytes())], chunks].concat())
}

#[test]
fn a_probes_number_is_its_bit_and_rounding_does_not_add_up() {
    let mut chunk = [0x02, 0x81].repeat(240_000);
    chunk.extend([0x00, 0x81, 0x01, 0x81, 0x00, 0x01]);
    for name in ["logic-1", "logic-1-1"] {
        let file = session(METADATA, &[(name, &chunk)]);
        assert_eq!(trace(&samples(&file)), "0:1111 10000000000:0111 10000083333:0110");
        assert_eq!(open(&file, "").sample_period(), Some(Time::from_ps(41_667)));
    }
}

#[test]
fn a_change_is_found_wherever_it_falls_in_samples_of_any_size() {
    for unit in 1..=8_usize {
        let metadata = METADATA.replace("unitsize=2", &format!("unitsize={unit}"));
        let metadata =
            metadata.replace("probe9", "probe1").replace("probe16", &format!("probe{}", unit * 8));
        let (mut chunk, mut expected) = (Vec::new(), Vec::new());
        // Runs of every length, and enough of them to fill more than one block.
        for length in 1..=750 / unit.isqrt() {
            expected.push(Time::from_ns((chunk.len() / unit * 1000) as u64));
            let sample = (length as u64 % 2) << (unit * 8 - 1);
            chunk.extend(sample.to_le_bytes()[..unit].repeat(length));
        }
        let file = session(&metadata.replace("24 MHz", "1 MHz"), &[("logic-1", &chunk)]);
        assert_eq!(Vec::from_iter(samples(file).iter().map(|it| it.time)), expected, "{unit}");
    }
}

#[test]
fn missing_samples_are_refused() {
    let sample: &[u8] = &[0, 0];
    let gap = session(METADATA, &[("logic-1-1", sample), ("logic-1-3", sample)]);
    assert_refused(gap, "", "`logic-1-2`: its samples are missing");
    assert_refused(session(METADATA, &[]), "", "`logic-1-1`: its samples are missing");
    assert_refused(session(METADATA, &[("logic-1-1", &[0; 3])]), "", "cut short within a sample");
}

#[test]
fn faulty_metadata_is_refused_with_the_cause() {
    for (from, to, message) in [
        ("samplerate=24 MHz", "", "`metadata`: there are no times and no sample rate"),
        ("24 MHz", "fast", "`fast` is not a sample rate"),
        ("unitsize=2", "unitsize=0", "no `unitsize` of 1 or more"),
        ("unitsize=2", "unitsize=9", "over the limit of 64 channels"),
        ("capturefile", "analog", "there are no logic channels"),
        ("[global]", &" ".repeat(65_536), "over the limit of 65536 bytes of metadata"),
    ] {
        assert_refused(session(&METADATA.replace(from, to), &[]), "", message);
    }
}

#[test]
fn probes_for_which_a_sample_has_no_room_are_left_out() {
    let file = session(&format!("{METADATA}probe17=RD\n"), &[("logic-1-1", &[2, 1, 0, 0x80])]);
    assert_eq!(trace(&samples(&file)), "0:1110 41667:0011");
    assert_refused(file, "rd=RD", "choose one of: CS, WR, DATA");
}

#[test]
fn another_kind_of_zip_is_not_a_session() {
    assert_refused(zip(&[("xl/workbook.xml", "")]), "", "is not a sigrok session");
}

#[test]
fn a_session_that_stops_midway_is_cut_short() {
    let file = Wave::busy().session(1000);
    for length in 4..file.len() {
        assert_refused(&file[..length], "", "zip directory: the file is cut short");
    }
}

/// Overwrites a field in the directory's entry for each chunk. The metadata's entry is first.
fn forge(mut file: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    let entries: Vec<_> =
        (0..file.len()).filter(|&at| file[at..].starts_with(b"PK\x01\x02")).collect();
    for at in &entries[1..] {
        file[at + offset..][..4].copy_from_slice(&value.to_le_bytes());
    }
    file
}

const CRC: usize = 16;
const SIZE: usize = 24;

#[test]
fn a_member_must_match_its_size_and_crc() {
    for (offset, value) in [(CRC, 7), (SIZE, 2), (SIZE, 2000)] {
        let file = forge(session(METADATA, &[("logic-1-1", &[0; 1000])]), offset, value);
        assert_refused(file, "", "`logic-1-1`: it does not unpack to its stated size and CRC");
    }
}

#[test]
fn too_much_to_unpack_is_refused_before_any_is_unpacked() {
    let file = forge(Wave::busy().session(10), SIZE, 4_000_000_000);
    assert_refused(file, "", "`logic-1-18`: over the limit of 68719476736 unpacked bytes");
}

#[test]
fn a_directory_cannot_fill_the_memory() {
    let members: Vec<_> = (0..70).map(|number| (format!("{number:060000}"), "")).collect();
    assert_refused(zip(&members), "", "over the limit of 4194304 bytes of zip directory");
}
