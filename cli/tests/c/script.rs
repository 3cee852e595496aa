//! Runs harness.c, under the sanitizers, and compares each of its answers.

use std::fs::File;
use std::process::Command;

use ht162x_panel::c::{self, Options};
use ht162x_panel::panel::Panel;
use ht162x_spec::{Chip, Ram};

use crate::rig::Folder;
use crate::tools::run;

/// Lines for the harness, each with the answer that it must give.
#[derive(Default)]
pub struct Script {
    steps: Vec<(String, String)>,
}

impl Script {
    pub fn expect(&mut self, verb: &str, [a, b, c]: [i64; 3], text: &str, answer: impl ToString) {
        self.steps.push((format!("{verb} {a} {b} {c}|{text}\n"), answer.to_string()));
    }

    pub fn load(&mut self, ram: Ram) {
        self.expect("load", [0; 3], &ram.to_string(), "");
    }

    pub fn run_on_panel(&self, panel: &Panel) {
        self.run(&c::header(Some(panel), &Options::for_panel(panel)).unwrap());
    }

    pub fn run_on_chip(&self, chip: Chip) {
        self.run(&c::header(None, &Options::new(chip)).unwrap());
    }

    fn run(&self, header: &str) {
        let folder = Folder::new();
        folder.write("lcd.h", header);
        folder.write("harness.c", include_str!("harness.c"));
        folder.write("script", String::from_iter(self.steps.iter().map(|step| step.0.as_str())));
        run(
            &folder.path(""),
            "gcc -std=c99 -Wall -Wextra -pedantic -Werror -fsanitize=address,undefined \
             -fno-sanitize-recover=all -o harness harness.c",
        );
        let script = File::open(folder.path("script")).unwrap();
        let output = Command::new(folder.path("harness")).stdin(script).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

        let answers = String::from_utf8(output.stdout).unwrap();
        assert_eq!(answers.lines().count(), self.steps.len());
        for (index, (answer, (_, expected))) in answers.lines().zip(&self.steps).enumerate() {
            let lines = &self.steps[index.saturating_sub(3)..=index];
            assert_eq!(answer, expected, "{lines:#?}");
        }
    }
}
