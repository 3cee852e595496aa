//! The fast way to clock the gateware, against rust-hdl's own, on generated conversations.

use std::collections::BTreeSet;

use ht162x_firmware::{Board, Design, Role};
use ht162x_sim::Engine;

use super::rig::*;
use crate::short_or_full;
use crate::talk::{everything, seed_for, talk};

fn assert_agree(design: &Design, seed: u64, cycles: u64) {
    let [fast, reference] =
        [Engine::Skipping, Engine::Simulate].map(|engine| talk(design, engine, seed, cycles));
    let pairs = fast.trace.iter().zip(&reference.trace);
    assert_eq!(pairs.clone().find(|(fast, reference)| fast != reference), None, "seed {seed}");
    assert_eq!(fast.trace.len(), reference.trace.len());
    assert!(fast.trace.len() > 200);
}

/// `simulate` is so slow that only a miniature gets to a refresh or a flood, and only at full length.
#[test]
fn both_engines_agree_on_a_conversation_that_has_everything() {
    let design = cu(3).miniature();
    let (cycles, wanted) = short_or_full((8000, BTreeSet::new()), (160_000, everything()));
    assert_agree(&design, seed_for(&design, cycles, &wanted), cycles);
}

#[test]
fn both_engines_agree_on_a_board_that_listens() {
    assert_agree(
        &cu(1).with_role(Role::Listen).unwrap().miniature(),
        1,
        short_or_full(5000, 50_000),
    );
}

#[test]
fn both_engines_agree_on_any_number_of_lanes_and_on_a_loopback() {
    for (lanes, role) in
        [(1, Role::Drive), (2, Role::Loopback), (7, Role::Drive), (16, Role::Drive)]
    {
        assert_agree(
            &cu(lanes).with_role(role).unwrap().miniature(),
            lanes as u64,
            short_or_full(4000, 12_000),
        );
    }
}

#[test]
fn both_engines_agree_at_a_real_clock() {
    assert_agree(
        &Design::new(Board::named("icebreaker").unwrap(), 3).unwrap(),
        1,
        short_or_full(14_000, 30_000),
    );
}
