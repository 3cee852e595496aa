//! The file that describes an exported core to FuseSoC.

/// The words with which every such file begins.
#[doc(hidden)]
pub const FUSESOC_MARK: &str = "CAPI=2:\n# Written by ht162x";

/// Returns a FuseSoC `.core` file for module `name`, which is in `verilog_file` beside it. Other
/// cores depend on it as `::name`, and its target `lint` runs Verilator.
pub fn fusesoc_core(name: &str, verilog_file: &str) -> String {
    let version = env!("CARGO_PKG_VERSION");
    // In YAML's double quotes, an escape can stand for any character.
    let escaped = verilog_file.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.into(),
        _ => format!("\\U{:08x}", u32::from(character)),
    });
    let file: String = escaped.collect();
    format!(
        r#"{FUSESOC_MARK} {version}.
name: "::{name}:{version}"
description: A core for HT1621 and HT1622 segment LCDs

filesets:
  rtl:
    file_type: verilogSource
    files: ["{file}"]

targets:
  default:
    filesets: [rtl]
  lint:
    filesets: [rtl]
    toplevel: "{name}"
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall]
"#
    )
}
