use std::io::Write;
use std::process::Command;

use flate2::{Compression, write::ZlibEncoder};
use ht162x_capture::Capture;

use crate::wave::{PERIOD_NS, Wave, gzip};
use crate::{assert_refused, choose, samples};

fn varint(number: usize) -> Vec<u8> {
    if number < 128 {
        vec![number as u8]
    } else {
        [vec![number as u8 | 128], varint(number >> 7)].concat()
    }
}

fn number(number: usize) -> Vec<u8> {
    (number as u64).to_be_bytes().into()
}

fn block(kind: u8, body: &[Vec<u8>]) -> Vec<u8> {
    let body = body.concat();
    [vec![kind], number(body.len() + 8), body].concat()
}

fn pack(packing: u8, bytes: &[u8]) -> Vec<u8> {
    if packing == b'4' {
        return lz4_flex::block::compress(bytes);
    }
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

impl Wave {
    /// The packing is `Z` for zlib or `4` for LZ4. The first row is in the frame alone.
    pub fn fst(&self, packing: u8, times_per_block: usize) -> Vec<u8> {
        let count = self.channels.len();
        let mut file = block(0, &[vec![0; 64], vec![-9_i8 as u8], vec![0; 256]]);
        let frame: Vec<u8> =
            self.channels.iter().map(|it| b'0' + u8::from(self.rows[0] & it.1 != 0)).collect();
        let changes: Vec<_> = self.changes(!0).collect();
        for changes in changes.chunks(times_per_block) {
            let (mut waves, mut index, mut offset) = (vec![packing], Vec::new(), 0);
            for (_, bit) in &self.channels {
                let (mut bytes, mut last) = (Vec::new(), 0);
                for (at, &(ns, row)) in changes.iter().enumerate() {
                    if ns > 0 && (row ^ self.rows[ns / PERIOD_NS - 1]) & bit != 0 {
                        bytes.extend(varint((at - last) << 2 | usize::from(row & bit != 0) << 1));
                        last = at;
                    }
                }
                if bytes.is_empty() {
                    index.push(2);
                } else {
                    index.extend(varint((waves.len() - offset) << 1 | 1));
                    offset = waves.len();
                    waves.extend([varint(bytes.len()), pack(packing, &bytes)].concat());
                }
            }
            let steps =
                changes.iter().scan(0, |last, &(ns, _)| Some(ns - std::mem::replace(last, ns)));
            let steps: Vec<u8> = steps.flat_map(varint).collect();
            let head = [number(changes[0].0), vec![0; 16], varint(count).repeat(3), frame.clone()];
            let (index_length, sizes) = (number(index.len()), number(steps.len()).repeat(2));
            let tail = [index, index_length, steps, sizes, number(changes.len())];
            file.extend(block(5, &[head.concat(), varint(count), waves, tail.concat()]));
        }
        file.extend(block(3, &[number(count).repeat(2), vec![1; count]]));
        let names = self.channels.iter().map(|(name, _)| format!("\x10\0{name}\0\x01\0"));
        let names = names.collect::<String>().into_bytes();
        let (kind, packed) =
            if packing == b'4' { (6, pack(packing, &names)) } else { (4, gzip(&names)) };
        [file, block(kind, &[number(names.len()), packed])].concat()
    }
}

#[test]
fn a_file_that_is_packed_as_a_whole_reads_the_same() {
    let (wave, file) = (Wave::busy(), Wave::busy().fst(b'Z', 50));
    assert_eq!(samples(block(254, &[number(file.len()), gzip(&file)])), wave.samples());
    assert_refused(block(254, &[number(65 << 30), gzip(&file)]), "", "68719476736 unpacked bytes");
}

#[test]
fn a_file_that_stops_midway_is_cut_short() {
    let file = Wave::busy().fst(b'4', 50);
    for length in 9..file.len() {
        assert_refused(&file[..length], "", "the file is cut short");
    }
}

#[test]
fn a_stated_size_takes_no_memory() {
    let file = Wave::busy().fst(b'4', 50);
    for (size, message) in [(1 << 28, "is damaged"), (1 << 40, "268435456 bytes unpacked from one")]
    {
        assert_refused([file.clone(), block(6, &[number(size), vec![0; 9]])].concat(), "", message);
    }
}

const BENCH: &str = r#"`timescale 1ns / 1ps
module inner(input cs, input [11:0] port); endmodule
module bench;
  reg cs, twin, wr = 1, data;
  reg [11:0] port;
  reg [39:0] wide;
  real volts;
  integer step, path;
  reg [1023:0] name;
  inner inner(cs, port);
  initial begin
    path = $value$plusargs("to=%s", name);
    $dumpfile(name);
    $dumpvars;
    for (step = 0; step < 90000; step = step + 1) begin
      #1.5 wr = !wr;
      if (step % 50 == 0) {cs, twin, wide, port} = {{2{step[1]}}, 8'b0, $random, step[17:6]};
      if (step % 70 == 0) {port[3], data} = step[2] ? 2'bzx : 2'bxz;
      else if (step % 9000 < 8000 || step % 3 == 0) data = step * step % 9001 > 4500;
      if (step % 999 == 0) volts = step;
      if (step == 300) $dumpflush;
    end
  end
endmodule
"#;

#[test]
#[ignore = "needs Icarus Verilog"]
fn each_kind_of_fst_that_icarus_writes_equals_its_vcd() -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let run = |command: &str| -> anyhow::Result<()> {
        let words: Vec<_> = command.split(' ').collect();
        let output = Command::new(words[0]).args(&words[1..]).current_dir(&folder).output()?;
        anyhow::ensure!(output.status.success(), "{output:?}");
        Ok(())
    };
    let read = |kind: &str| -> anyhow::Result<Vec<_>> {
        run(&format!("vvp a.out -{kind} +to=dump.{kind}"))?;
        let choices =
            ["cs=inner.cs,rd=twin", "cs=bench.port[3],wr=inner.port[11],rd=bench.port[0]"];
        let read = |pins| {
            Capture::open(folder.path().join(format!("dump.{kind}")), &choose(pins))?.collect()
        };
        Ok(choices.map(read).into_iter().collect::<Result<Vec<Vec<_>>, _>>()?)
    };
    std::fs::write(folder.path().join("bench.v"), BENCH)?;
    run("iverilog bench.v")?;
    let expected = read("vcd")?;
    assert!(expected[0].len() > 90_000);
    for kind in ["fst", "fst-speed", "fst-space"] {
        assert!(read(kind)? == expected, "{kind}");
    }
    Ok(())
}
