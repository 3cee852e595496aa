//! The header's tap, held to the chip model.

use fastrand::Rng;
use ht162x_check::capture::{Level, Sample};
use ht162x_check::chip::{Device, Inputs};
use ht162x_spec::{Chip, Part, Ram, Supply};

use crate::rig::Folder;
use crate::script::Script;
use crate::tools::run;
use crate::traffic::{self, Timing, Wave, command, write};

/// Calls the tap as two pin interrupts would, and compares its RAM after each transaction. Returns
/// the last RAM.
fn compare(chip: Chip, samples: &[Sample]) -> Ram {
    let mut device = Device::new(chip);
    let mut script = Script::default();
    let mut before = Inputs::default();
    let mut events = String::new();
    for sample in samples {
        let mut pins = Inputs::default();
        pins.cs = sample.cs != Level::Low;
        pins.wr = sample.wr != Level::Low;
        pins.rd = sample.rd != Level::Low;
        pins.data = sample.data != Level::Low;
        device.set(pins);
        if pins.wr && !before.wr && !(pins.cs && before.cs) {
            events.push(if pins.data { '1' } else { '0' });
        }
        if pins.cs && !before.cs {
            script.expect("tap", [0; 3], &format!("{events}E"), device.state().ram());
            events.clear();
        }
        before = pins;
    }
    script.run_on_chip(chip);
    device.state().ram().to_owned()
}

#[test]
#[ignore = "needs gcc"]
fn the_tap_keeps_the_models_ram_on_random_traffic() {
    let mut rng = Rng::with_seed(1621);
    for part in [Part::Ht1621, Part::Ht1622] {
        let mut wave = Wave::new();
        let timing = Timing { low: 4000, high: 4000, data_delay: 0, select: 1000, gap: 4000 };
        (0..5000).for_each(|_| wave.send(&traffic::random_transaction(&mut rng), timing));
        assert!(!compare(Chip::new(part, Supply::V3), &wave.samples).to_string().contains('-'));
    }
}

#[test]
#[ignore = "needs gcc, and a folder of captures named by HT162X_CAPTURES"]
fn the_tap_keeps_the_models_ram_on_every_outside_capture() {
    for (path, chip, ram) in traffic::outside_captures() {
        assert_eq!(compare(chip, &traffic::samples_of(&path)).to_string(), ram, "{path:?}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn an_image_is_given_once_it_has_settled_and_says_how_old_it_is() {
    // The clock wraps during the story.
    const START: i64 = (1 << 32) - 150;
    let hex = |known: &str| format!("{known:-<32}");
    let mut script = Script::default();
    let mut step = |events: &str, live: &str, now: i64, verdict: &str, image: &str, rest: &str| {
        script.expect("tap", [0; 3], events, hex(live));
        script.expect("poll", [START + now, 20, 0], "", format!("{verdict} {} {rest}", hex(image)));
    };
    let whole = |bits: String| bits + "E";
    step(&whole(write(0, [1])), "1", 100, "old", "", "age 0 silence 0");
    step(&whole(write(1, [2])), "12", 110, "old", "", "age 10 silence 0");
    step("", "12", 129, "old", "", "age 29 silence 19");
    step("", "12", 130, "new", "12", "age 20 silence 20 current");
    // Writing the same again is no change.
    step(&whole(write(0, [1, 2])), "12", 200, "old", "12", "age 90 silence 0 current");
    // An open transaction never settles.
    step(&write(0, [3]), "32", 300, "old", "12", "age 190 silence 100");
    step("", "32", 400, "old", "12", "age 290 silence 200");
    step("0010E", "34", 401, "old", "12", "age 291 silence 0");
    step("", "34", 421, "new", "34", "age 20 silence 20 current");
    // A short dark spell is ignored, and a long one is reported.
    step(&whole(command(2)), "34", 500, "old", "34", "age 99 silence 0 current");
    step(&whole(command(3)), "34", 510, "old", "34", "age 109 silence 0 current");
    step(&whole(command(0)), "34", 520, "old", "34", "age 119 silence 0 current");
    step("", "34", 540, "new", "34", "age 139 silence 20 current dark");
    step(&whole(command(1)), "34", 550, "new", "34", "age 149 silence 0 current");
    // After a lost edge, the rest of that transaction is ignored.
    step(&whole(format!("L{}", write(0, [5]))), "", 600, "old", "34", "age 199 silence 0");
    step("", "", 620, "new", "", "age 20 silence 20 current");
    script.run_on_chip(Chip::default());
}

#[test]
#[ignore = "needs gcc"]
fn no_image_is_torn_by_interrupts_at_any_moment() {
    let folder = Folder::new();
    folder.run("export c --chip ht1622 --out lcd.h").ok();
    folder.write("interrupted.c", include_str!("interrupted.c"));
    for level in ["-O0", "-O2"] {
        run(&folder.path(""), &format!("gcc {level} -Wall -Wextra -Werror interrupted.c"));
        assert_eq!(run(&folder.path(""), "env ./a.out"), "0 of 3000 images were torn\n");
    }
}
