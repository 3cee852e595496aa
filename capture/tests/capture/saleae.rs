use crate::wave::{Wave, edited, zip};
use crate::{assert_refused, open, samples, trace};

/// A channel at 4 MHz, from its first sample and each block's first level and runs.
fn channel(
    version: u32,
    trim: Option<[u64; 2]>,
    mut sample: u64,
    blocks: &[(bool, Vec<u64>)],
) -> Vec<u8> {
    let numbers = |numbers: &[u64]| Vec::from_iter(numbers.iter().flat_map(|it| it.to_le_bytes()));
    let mut file = [&b"<SALEAE>"[..], &version.to_le_bytes(), &[100, 0, 0, 0, 1]].concat();
    file.extend(numbers(&[4e6_f64.to_bits(), 0, 0]));
    for end in 0..2 {
        file.push(trim.is_some().into());
        file.extend(trim.iter().flat_map(|trim| trim[end].to_le_bytes()));
    }
    file.extend(numbers(&[blocks.len() as u64]));
    for (high, runs) in blocks {
        let bytes: Vec<u8> = runs.iter().flat_map(|length| run(length - 1)).collect();
        let (length, count) = (runs.iter().sum(), bytes.len() as u64);
        file.extend(numbers(&[sample, sample + length]));
        sample += length;
        let level = u8::from(*high);
        file.extend(match version {
            1 => [
                numbers(&[length, 4_000_000, 1, count]),
                bytes,
                numbers(&[1, 0, 0]),
                vec![level, 0, 0, 0],
            ]
            .concat(),
            _ => [vec![level, 0], numbers(&[count]), bytes].concat(),
        });
    }
    file
}

fn run(value: u64) -> Vec<u8> {
    let more = (0..).find(|more| value >> (7 * more) < 64).unwrap();
    let byte = |left: u32| {
        let flag = if left == 0 {
            0
        } else if left == more {
            0x40
        } else {
            0x80
        };
        (value >> (7 * left)) as u8 & 0x7f | flag
    };
    (0..=more).rev().map(byte).collect()
}

/// The channels' numbers have gaps, and an analogue row shares each.
fn capture(channels: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let (mut rows, mut members) = (Vec::new(), Vec::new());
    for (number, (name, bytes)) in (0..).step_by(3).zip(channels) {
        for (kind, name) in [("Analog", "volts"), ("Digital", &name)] {
            let channel = serde_json::json!({"type": kind, "deviceChannel": number});
            rows.push(serde_json::json!({"name": name, "channel": channel}));
        }
        members.push((format!("digital-{number}.bin"), bytes));
    }
    let meta = serde_json::json!({"data": {"rowsSettings": rows}});
    members.push(("meta.json".into(), meta.to_string().into()));
    zip(&members)
}

impl Wave {
    pub fn saleae(&self, version: u32, samples_per_block: usize) -> Vec<u8> {
        capture(self.channels.iter().map(|(name, bit)| {
            let block = |rows: &[u64]| {
                let runs = rows.chunk_by(|a, b| a & bit == b & bit);
                (rows[0] & bit != 0, runs.map(|run| run.len() as u64).collect())
            };
            let blocks: Vec<_> = self.rows.chunks(samples_per_block).map(block).collect();
            (name.clone(), channel(version, None, 0, &blocks))
        }))
    }
}

fn bus(trim: Option<[u64; 2]>, first: u64, runs: [&[u64]; 3]) -> Vec<u8> {
    let channels = runs.map(|runs| channel(3, trim, first, &[(true, runs.to_vec())]));
    capture(["CS", "WR", "DATA"].map(String::from).into_iter().zip(channels))
}

#[test]
fn long_runs_and_a_late_start_keep_their_times() {
    let file = bus(None, 8, [&[64, 65, 1 << 30, 1], &[1], &[1]]);
    assert_eq!(
        trace(&samples(&file)),
        "2000000:1111 18000000:0111 34250000:1111 268435490250000:0111"
    );
    assert_eq!(open(&file, "").sample_period().unwrap().ns(), 250);
}

#[test]
fn what_was_trimmed_away_is_left_out() {
    let file = bus(Some([10, 20]), 0, [&[2, 2, 2, 9, 15], &[20, 10], &[21, 9]]);
    assert_eq!(trace(&samples(file)), "2500000:0111 3750000:1111 5000000:1011");
}

#[test]
fn versions_1_to_4_are_read() {
    let wave = Wave::busy();
    (1..=4).for_each(|version| assert_eq!(samples(wave.saleae(version, 50)), wave.samples()));
}

#[test]
fn an_unknown_version_is_named_with_the_way_to_export() {
    let expected = "version 5 (1 to 4 are known); open it in Logic 2, and choose File, Export";
    assert_refused(Wave::busy().saleae(5, 50), "", expected);
    assert_refused(capture([]), "", "no digital channels");
}

#[test]
fn damage_is_refused_with_the_cause() {
    type Edit = fn(&mut Vec<u8>);
    // The first block starts at byte 51, and its runs at 77.
    let cases: [(Edit, &str); 7] = [
        (|file| file[0] = 0, "does not start with `<SALEAE>`"),
        (|file| file[17..25].fill(0xff), "no sample rate"),
        (|file| file[23] ^= 1, "its sample rate is not that of the others"),
        (|file| file[77] += 1, "runs do not add up"),
        (|file| file[43] -= 1, "something follows its last block"),
        (|file| file[43] += 1, "cut short within its samples"),
        (|file| (file[59], file[77]) = (file[59] + 1, file[77] + 1), "does not follow on"),
    ];
    let file = Wave::busy().saleae(3, 50);
    for (edit, message) in cases {
        assert_refused(edited(&file, "digital-3.bin", edit), "", message);
    }
    assert_refused(edited(&file, "meta.json", Vec::clear), "", "`meta.json`: it is not the JSON");
    let large = edited(&file, "meta.json", |json| json.resize((4 << 20) + 1, b' '));
    assert_refused(large, "", "over the limit of 4194304 bytes of settings");
}
