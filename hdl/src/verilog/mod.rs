//! Generates Verilog with rust-hdl, and rewrites it so that other tools accept it.

mod modules;

use std::collections::HashSet;

use regex::{Captures, Regex};
use rust_hdl::prelude::*;

/// Returns a block's Verilog. Its module is called `name`, and every module inside it has `name` as
/// a prefix. Identical modules are printed once, and synchronizers are marked.
///
/// rust-hdl joins names with `$`, which many tools mistake for a variable. Here an element of a
/// `Vec` becomes `name_0`, and any other join `__`, unless the design already has that name.
///
/// # Panics
///
/// If rust-hdl cannot generate the design, for example because a signal is not driven.
pub fn verilog(block: &mut impl Block, name: &str) -> String {
    block.connect_all();
    let text = generate_verilog(block);
    let lines = text.lines().map(str::trim_end).filter(|line| !line.is_empty());
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    let text = plain_names(&name_modules(&text, name));
    let text: String = text.split_inclusive("endmodule").map(wire_clocks).collect();
    modules::tidy(&text, name)
}

fn pattern(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is fixed")
}

/// rust-hdl calls the module `top`. A signal or a child may have that name too, and keeps it.
fn name_modules(text: &str, name: &str) -> String {
    let declared = pattern(r"(?m)^( *(?:module|endmodule //) )top\b");
    let instantiated = pattern(r"(?m)^( *)top(\$[\w$]+ [\w$]+\()");
    let text = declared.replace_all(text, |found: &Captures| format!("{}{name}", &found[1]));
    let renamed = |found: &Captures| format!("{}{name}{}", &found[1], &found[2]);
    instantiated.replace_all(&text, renamed).into_owned()
}

fn plain_names(text: &str) -> String {
    // Strings and system functions, such as `$signed`, are matched so as to be passed over.
    let word = pattern(r#""(?:\\.|[^"\\\n])*"|[\w$]+"#);
    let taken: HashSet<&str> = word.find_iter(text).map(|found| found.as_str()).collect();
    let renamed = |found: &Captures| {
        let old = &found[0];
        let new = plain(&found[0]);
        if old.starts_with(['"', '$']) || taken.contains(&*new) { old.to_owned() } else { new }
    };
    word.replace_all(text, renamed).into_owned()
}

/// rust-hdl hands `clock` down inside the process that holds a module's logic, so a simulator runs
/// all of that at every edge. This hands it down on wires.
fn wire_clocks(module: &str) -> String {
    let always_clock = module.lines().filter_map(|line| {
        let target = line.strip_prefix("        ")?.strip_suffix(" = clock;")?;
        let assignments = module.matches(&format!(" {target} = ")).count();
        (assignments == 1 && module.contains(&format!("  reg  {target};"))).then_some(target)
    });
    always_clock.fold(module.into(), |module: String, target| {
        module
            .replace(&format!("        {target} = clock;\n"), "")
            .replace(&format!("  reg  {target};"), &format!("  wire {target} = clock;"))
    })
}

fn plain(name: &str) -> String {
    let mut pieces = name.split('$');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |name, piece| {
        let is_index = piece.starts_with(|c: char| c.is_ascii_digit());
        name + if is_index { "_" } else { "__" } + piece
    })
}
