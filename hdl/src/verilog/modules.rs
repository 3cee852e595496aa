//! Rewrites that work on whole modules: marking synchronizers, and printing copies once.

use std::collections::{HashMap, HashSet};

use regex::Captures;

use super::pattern;

/// Tells Vivado and Quartus that a register may go metastable. Other tools pass over it.
const SYNCHRONIZER: &str = "(* ASYNC_REG = \"TRUE\", \
    altera_attribute = \"-name SYNCHRONIZER_IDENTIFICATION FORCED\" *)";

/// A module that rust-hdl generated, or the text between two, such as a user's black box.
struct Piece {
    /// `None` for the text between modules, which is never changed.
    name: Option<String>,
    /// For a module, all that is between its name and its `endmodule`.
    body: String,
}

/// Marks the synchronizers, and replaces each set of identical modules with one. `top` is the name
/// of the first module, and the prefix of every other.
pub fn tidy(text: &str, top: &str) -> String {
    let mut pieces = split(text);
    mark_synchronizers(&mut pieces);
    name_registers(&mut pieces, top);
    // Modules become identical once their children have been merged.
    while merge_copies(&mut pieces) {}
    let printed = pieces.into_iter().map(|Piece { name, body }| match name {
        Some(name) => format!("module {name}{body}endmodule // {name}\n"),
        None => body,
    });
    printed.collect()
}

fn split(text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut rest = text;
    for end in pattern(r"(?m)^endmodule // (\S+)\n").captures_iter(text) {
        let name = &end[1];
        let Some((whole, after)) = rest.split_once(&end[0]) else { continue };
        let Some((before, body)) = whole.split_once(&format!("module {name}(")) else { continue };
        pieces.push(Piece { name: None, body: before.into() });
        pieces.push(Piece { name: Some(name.into()), body: format!("({body}") });
        rest = after;
    }
    pieces.push(Piece { name: None, body: rest.into() });
    pieces
}

/// A synchronizer is a register named `arriving`, and the register that copies it.
fn mark_synchronizers(pieces: &mut [Piece]) {
    let second_stage = pattern(r"(?m)^ +(\w+)__d = arriving__q;");
    let mut marked = HashSet::new();
    for Piece { name, body } in pieces.iter() {
        let second = second_stage.captures_iter(body).find(|found| &found[1] != "arriving");
        if let (Some(parent), Some(second)) = (name, second) {
            marked.extend([format!("{parent}__arriving"), format!("{parent}__{}", &second[1])]);
        }
    }
    for Piece { name, body } in pieces {
        if name.as_ref().is_some_and(|name| marked.contains(name)) {
            *body = body.replace("output reg ", &format!("{SYNCHRONIZER} output reg "));
        }
    }
}

/// Gives plain registers names such as `lcd__register_4`, because each will stand for many.
fn name_registers(pieces: &mut [Piece], top: &str) {
    let register = pattern(
        r"(?x) ^\(d,q,clock\); \s+ //\ Module\ arguments \s+ input\ wire \s+ (?:\[(\d+):0\]\ )? d;
          [^;]+ q; [^;]+ clock; \s+ //\ Update\ code\ \(custom\) \s+ initial\ begin [^;]+; \s+ end
          \s+ always\ @\(posedge\ clock\)\ begin \s+ q\ <=\ d; \s+ end \s+ $",
    );
    let mut bodies: HashMap<String, &str> =
        pieces.iter().filter_map(|piece| Some((piece.name.clone()?, &*piece.body))).collect();
    let mut new_names = HashMap::new();
    for Piece { name, body } in pieces.iter() {
        let Some(name) = name.as_ref().filter(|name| *name != top) else { continue };
        let Some(found) = register.captures(body) else { continue };
        let top_bit = found.get(1).and_then(|bit| bit.as_str().parse().ok()).unwrap_or(0);
        let kind = if body.contains(SYNCHRONIZER) { "synchronizer" } else { "register" };
        let new_name = format!("{top}__{kind}_{}", top_bit + 1);
        if bodies.entry(new_name.clone()).or_insert(body) == body {
            new_names.insert(name.clone(), new_name);
        }
    }
    rename(pieces, &new_names);
}

/// Keeps the first of each set of identical modules. Returns false if there was no such set.
fn merge_copies(pieces: &mut Vec<Piece>) -> bool {
    let mut first_with_body = HashMap::new();
    let mut new_names = HashMap::new();
    pieces.retain(|Piece { name, body }| {
        let Some(name) = name else { return true };
        if let Some(first) = first_with_body.get(body) {
            new_names.insert(name.clone(), String::clone(first));
            return false;
        }
        first_with_body.insert(body.clone(), name.clone());
        true
    });
    rename(pieces, &new_names);
    !new_names.is_empty()
}

/// Renames modules, both where they are declared and where they are instantiated.
fn rename(pieces: &mut [Piece], new_names: &HashMap<String, String>) {
    let instance = pattern(r"(?m)^( +)(\S+)( \S+\()$");
    let new_name = |old: &str| new_names.get(old).map_or(old, String::as_str).to_owned();
    for Piece { name, body } in pieces {
        let Some(name) = name else { continue };
        *name = new_name(name);
        let renamed =
            |found: &Captures| format!("{}{}{}", &found[1], new_name(&found[2]), &found[3]);
        *body = instance.replace_all(body, renamed).into_owned();
    }
}
