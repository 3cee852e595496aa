//! The bare master and a chip on rust-hdl's own `simulate`, with the wire written down.

use std::fs::{self, File};
use std::io::BufWriter;
use std::path::PathBuf;

use ht162x_hdl::{Kind, Master, Nibbles, Request};
use ht162x_sim::{Time, check, chip::Model};
use ht162x_spec::{Chip, Hertz};
use rust_hdl::prelude::*;
use vcd::{IdCode, TimescaleUnit, Value, Writer};

const CLOCK: Hertz = Hertz(10_000_000);

pub struct Rig {
    pub master: Master,
    pub model: Model,
    pub responses: Vec<u8>,
    chip: Chip,
    cycle: u64,
    /// 0 or 1 at each WR rise, l or h at the end of each RD period, and | at each CS rise.
    wire: String,
    levels: [Value; 4],
    reading: bool,
    vcd: Writer<BufWriter<File>>,
    ids: [IdCode; 4],
}

fn path() -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("vcd");
    fs::create_dir_all(&folder).unwrap();
    folder.join(format!("{}.vcd", std::thread::current().name().unwrap()))
}

pub fn command(code: u64) -> Request {
    Request { kind: Kind::Command, lanes: 1.into(), code: code.into(), ..Request::default() }
}

pub fn at(kind: Kind, address: u64, nibble: u64) -> Request {
    let [d0, d1, d2, d3] = [0, 1, 2, 3].map(|bit| (nibble >> bit & 1).into());
    Request { kind, address: address.into(), nibbles: Nibbles { d0, d1, d2, d3 }, ..command(0) }
}

impl Rig {
    pub fn new(chip: Chip) -> Self {
        let mut master = Master::new(CLOCK).unwrap();
        master.wr_half.next = chip.wr_half(CLOCK).0.into();
        master.rd_half.next = chip.rd_half(CLOCK).0.into();
        assert!(simulate(&mut master, 100));
        let mut vcd = Writer::new(BufWriter::new(File::create(path()).unwrap()));
        vcd.timescale(100, TimescaleUnit::NS).unwrap();
        vcd.add_module("lane0").unwrap();
        let ids = ["CS", "WR", "RD", "DATA"].map(|name| vcd.add_wire(1, name).unwrap());
        vcd.upscope().and_then(|()| vcd.enddefinitions()).unwrap();
        let (model, levels) = (Model::new(chip), [Value::Z; 4]);
        Self {
            master,
            model,
            responses: vec![],
            chip,
            cycle: 0,
            wire: String::new(),
            levels,
            reading: false,
            vcd,
            ids,
        }
    }

    pub fn tick(&mut self) {
        assert!(simulate(&mut self.master, 100));
        for level in [true, false] {
            self.master.clock.next = level.into();
            assert!(simulate(&mut self.master, 100));
        }
        if self.master.response_valid.val() {
            let Nibbles { d0, d1, d2, d3 } = self.master.response.val();
            self.responses
                .push([d3, d2, d1, d0].iter().fold(0, |all, d| all << 1 | u8::from(d.get_bit(0))));
        }

        let pins = self.master.pins.val();
        let model = &mut self.model;
        let driven = pins.drive.then_some(pins.data.get_bit(0));
        model.advance_to(Time::from_ns(100 * self.cycle));
        model.cs.next = pins.cs_n.get_bit(0);
        model.wr.next = pins.wr_n;
        model.rd.next = pins.rd_n;
        model.data.next = driven.unwrap_or(true);
        assert!(simulate(model, 10));
        assert!(!(pins.drive && model.data_enable.val()), "both ends drive DATA");
        let data = driven.unwrap_or(model.data_out.val() || !model.data_enable.val());
        self.master.data_in.next = u64::from(data).into();
        self.record([pins.cs_n.get_bit(0), pins.wr_n, pins.rd_n, data].map(Value::from));
        self.cycle += 1;
    }

    fn record(&mut self, levels: [Value; 4]) {
        let before = std::mem::replace(&mut self.levels, levels);
        let [cs, wr, rd] = [0, 1, 2].map(|pin| (before[pin], levels[pin]));
        let rise = (Value::V0, Value::V1);
        let fall = (Value::V1, Value::V0);
        if (cs == rise || wr == fall || rd == fall) && std::mem::take(&mut self.reading) {
            self.wire.push(if before[3] == Value::V1 { 'h' } else { 'l' });
        }
        self.reading |= rd == rise;
        self.wire.extend((wr == rise).then_some(if levels[3] == Value::V1 { '1' } else { '0' }));
        self.wire.extend((cs == rise).then_some('|'));
        if before != levels {
            self.vcd.timestamp(self.cycle).unwrap();
        }
        for pin in (0..4).filter(|&pin| before[pin] != levels[pin]) {
            self.vcd.change_scalar(self.ids[pin], levels[pin]).unwrap();
        }
    }

    /// Offers a request, and returns after the clock edge that accepts it.
    pub fn offer(&mut self, request: Request) {
        self.master.request.next = request;
        self.master.valid.next = true;
        while !self.master.ready.val() {
            self.tick();
            assert!(self.cycle < 1_000_000, "the master hangs");
        }
        self.tick();
        self.master.valid.next = false;
    }

    /// Offers requests that follow each other, and waits for the bus to rest.
    pub fn transact(&mut self, requests: &[Request]) {
        for (index, &request) in requests.iter().enumerate() {
            self.offer(Request { follows: index > 0, ..request });
        }
        (0..400).for_each(|_| self.tick());
        assert!(self.master.idle.val());
    }

    /// What went over the wire, with no rule broken.
    pub fn wire(&mut self) -> String {
        self.vcd.flush().unwrap();
        let report = check::file(path(), self.chip, None).unwrap();
        assert!(report.passed(), "{:?}", report.violations);
        std::mem::take(&mut self.wire)
    }
}
