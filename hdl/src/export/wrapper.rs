//! A top module that only renames and resizes a block's ports. rust-hdl takes the names of ports
//! from a struct, so it cannot make those that come from a panel.

use rust_hdl::prelude::Block;

use crate::verilog;

/// Collects the ports of a top module, and what joins each to the block inside.
#[derive(Default)]
pub struct Wrapper {
    ports: Vec<String>,
    declarations: String,
    assignments: String,
    connections: Vec<String>,
}

impl Wrapper {
    /// Adds an input or an output.
    pub fn port(&mut self, direction: &str, name: &str, width: usize) {
        self.declarations += &format!("    {direction} wire {}{name};\n", range(width));
        self.ports.push(name.into());
    }

    /// Joins a port of the block to an expression.
    pub fn connect(&mut self, inner: &str, outer: &str) {
        self.connections.push(format!("        .{inner}({outer})"));
    }

    /// Adds a port that the block has under the same name.
    pub fn pass(&mut self, direction: &str, name: &str, width: usize) {
        self.port(direction, name, width);
        self.connect(name, name);
    }

    /// Adds the output `lcd_data`, with a bit for each lane. The block's own `lcd_data` has `width`
    /// bits, which are repeated or cut to fit.
    pub fn data_pins(&mut self, lanes: usize, width: usize) {
        self.port("output", "lcd_data", lanes);
        self.connect("lcd_data", "core__data");
        self.assignments += &format!("    wire {}core__data;\n", range(width));
        self.assignments +=
            &format!("    assign lcd_data = {{{}{{core__data}}}};\n", lanes.div_ceil(width));
    }

    /// Returns module `name`, followed by the block's modules.
    pub fn around(self, block: &mut impl Block, name: &str) -> String {
        let Self { ports, declarations, assignments, connections } = self;
        let core = format!("{name}__core");
        format!(
            "module {name}({});\n{declarations}{assignments}    {core} core(\n{}\n    );\n\
             endmodule // {name}\n{}",
            ports.join(","),
            connections.join(",\n"),
            verilog(block, &core),
        )
    }
}

/// The range of a vector, with a space after it. A single bit has none.
pub fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

/// One bit of a port. A port of one bit is no vector, and takes no index.
pub fn bit(port: &str, index: usize, width: usize) -> String {
    if width == 1 { port.into() } else { format!("{port}[{index}]") }
}
