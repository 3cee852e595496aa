//! rust-hdl's Verilog, made fit for other tools.

use rust_hdl::prelude::*;

/// A block as Verilog, with `name` for its module and as the prefix of every module inside it.
///
/// rust-hdl joins names with `$`, which many tools mistake for a variable. Here an element of a
/// `Vec` becomes `name_0`, and any other join `__`.
pub fn verilog(block: &mut impl Block, name: &str) -> String {
    block.connect_all();
    let mut text = String::new();
    for line in generate_verilog(block).lines().map(str::trim_end).filter(|line| !line.is_empty()) {
        let statement = line.trim_start();
        text += &line[..line.len() - statement.len()];
        let heads = ["module ", "endmodule // ", ""];
        let module = heads.iter().find_map(|head| {
            let rest = statement.strip_prefix(head)?.strip_prefix("top")?;
            (rest.is_empty() || rest.starts_with(['$', '('])).then_some((head, rest))
        });
        match module {
            Some((head, rest)) => text += &format!("{head}{name}{}", plain(rest)),
            // No block uses what it reads from an address in the cycle that it writes there.
            // Told so, yosys adds no logic around the RAM.
            None if statement.starts_with("reg[") => {
                text += &format!("(* no_rw_check *) {statement}")
            }
            None => text += &plain(statement),
        }
        text.push('\n');
    }
    text.split_inclusive("endmodule").map(wire_clocks).collect()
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

fn plain(code: &str) -> String {
    let mut pieces = code.split('$');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |code, piece| {
        let is_index = piece.starts_with(|c: char| c.is_ascii_digit());
        code + if is_index { "_" } else { "__" } + piece
    })
}
