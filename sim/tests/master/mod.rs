//! The bus master against the datasheets' timing diagrams. Each test leaves its VCD in
//! `target/tmp/vcd`. The display that is built round it has tests of its own.

mod display;
mod model;
mod rig;
mod start_up;

use ht162x_hdl::Kind::{Modify, Read, Write};
use ht162x_hdl::Request;
use ht162x_spec::Chip;
use rig::{Rig, at, command};

/// A chip with 1, C and 7 at addresses 22 to 24.
fn loaded(chip: Chip) -> Rig {
    let mut rig = Rig::new(chip);
    rig.transact(&[at(Write, 22, 0x1), at(Write, 23, 0xc), at(Write, 24, 0x7)]);
    rig.wire();
    rig
}

fn assert_diagram(requests: &[Request], wire: &str, responses: &[u8], ram: &str) {
    let mut rig = loaded(Chip::default());
    rig.transact(requests);
    assert_eq!(rig.wire(), wire.replace(' ', ""));
    assert_eq!(rig.responses, responses);
    assert_eq!(&rig.model.state().ram().to_string()[22..25], ram);
}

fn modify(address: u64, mask: u64, nibble: u64) -> Request {
    Request { mask: mask.into(), ..at(Modify, address, nibble) }
}

#[test]
fn read_of_one_address() {
    assert_diagram(&[at(Read, 23, 0)], "110 010111 llhh|", &[0xc], "1c7");
}

#[test]
fn read_of_successive_addresses() {
    let reads = [22, 23, 24].map(|address| at(Read, address, 0));
    assert_diagram(&reads, "110 010110 hlll llhh hhhl|", &[0x1, 0xc, 0x7], "1c7");
}

#[test]
fn write_of_one_address() {
    assert_diagram(&[at(Write, 24, 0x2)], "101 011000 0100|", &[], "1c2");
}

#[test]
fn write_of_successive_addresses() {
    assert_diagram(&[at(Write, 22, 0xa), at(Write, 23, 0x3)], "101 010110 0101 1100|", &[], "a37");
}

#[test]
fn read_modify_write_of_one_address() {
    assert_diagram(&[modify(23, 0b0101, 0b0011)], "101 010111 llhh 1001|", &[0xc], "197");
}

#[test]
fn read_modify_write_of_successive_addresses() {
    let requests = [modify(22, 0b1000, 0xf), modify(23, 0b1111, 0x2), modify(24, 0, 0x8)];
    assert_diagram(&requests, "101 010110 hlll 1001 llhh 0100 hhhl 1110|", &[0x1, 0xc, 0x7], "927");
}

#[test]
fn commands_chained_under_one_id() {
    let commands = [command(0x29), command(0x01), command(0xe3)];
    assert_diagram(&commands, "100 0010 1001 0 0000 0001 0 1110 0011 0|", &[], "1c7");
}

#[test]
fn data_and_commands_mixed() {
    let requests = [command(0x03), at(Write, 22, 0x8), at(Read, 23, 0), command(0x02)];
    let wire = "100 0000 0011 0| 101 010110 0001| 110 010111 llhh| 100 0000 0010 0|";
    assert_diagram(&requests, wire, &[0xc], "8c7");
}

#[test]
fn every_part_is_read_after_its_slowest_answer() {
    for chip in Chip::all() {
        let mut rig = loaded(chip);
        rig.transact(&[modify(22, 0b0010, 0xf), modify(23, 0, 0)]);
        assert_eq!(rig.wire(), "101010110hlll1100llhh0011|", "{chip}");
        assert_eq!(rig.responses, [0x1, 0xc], "{chip}");
    }
}

#[test]
fn a_request_that_follows_too_late_gets_a_transaction_of_its_own() {
    let joined = "10100000010000100|";
    let apart = "1010000001000|1010000010100|";
    let wires: Vec<_> = (55..75)
        .map(|delay| {
            let mut rig = Rig::new(Chip::default());
            rig.offer(at(Write, 0, 0x1));
            (0..delay).for_each(|_| rig.tick());
            rig.offer(Request { follows: true, ..at(Write, 1, 0x2) });
            rig.transact(&[]);
            rig.wire()
        })
        .collect();
    let mut kinds = wires.clone();
    kinds.dedup();
    assert_eq!(kinds, [joined, apart]);
}

#[test]
fn an_abandoned_request_ends_legally_and_changes_nothing() {
    let mut rig = loaded(Chip::default());
    for cycles in (0..1250).step_by(23) {
        rig.master.request.next = modify(23, 0xf, 0x3);
        rig.master.valid.next = true;
        (0..cycles).for_each(|_| rig.tick());
        rig.master.valid.next = false;
        rig.transact(&[]);
    }
    rig.offer(Request { follows: true, ..modify(24, 0xf, 0) });
    rig.transact(&[]);
    assert!(rig.wire().ends_with("|101011000hhhl0000|"));
    assert_eq!(&rig.model.state().ram().to_string()[22..25], "1c0");
}

#[test]
fn idle_waits_for_the_whole_response() {
    let mut rig = loaded(Chip::default());
    rig.offer(at(Read, 23, 0));
    while !rig.master.idle.val() {
        rig.tick();
    }
    assert_eq!(rig.responses, [0xc]);
}

#[test]
fn a_write_takes_effect_unless_it_is_withdrawn_two_cycles_before_ready() {
    let start = |nibble| {
        let mut rig = loaded(Chip::default());
        rig.master.request.next = at(Write, 22, nibble);
        rig.master.valid.next = true;
        rig
    };
    let mut rig = start(9);
    let due = (1..).find(|_| {
        rig.tick();
        rig.master.ready.val()
    });
    let written = [0, 1, 2, 3].map(|early| {
        let mut rig = start(9);
        (early..due.unwrap()).for_each(|_| rig.tick());
        rig.master.valid.next = false;
        rig.transact(&[]);
        rig.model.state().ram().get(22) == Some(9)
    });
    assert_eq!(written, [true, true, false, false]);
}
