//! Checks a design for constructs that [`Step`](super::Step) would simulate differently from its
//! Verilog.

use std::collections::BTreeSet;

use rust_hdl::core::ast::{VerilogExpression, VerilogStatement};
use rust_hdl::core::verilog_visitor::walk_statement;
use rust_hdl::prelude::*;

use crate::export::is_keyword;

/// Returns one sentence for each rule that the design breaks. `Step` runs a block again only when
/// its own input or a child's output changes, and gives every register every clock edge. So a block
/// may not:
///
/// - read a child's input, or a register's `d`;
/// - do anything with its clock but hand it to its children, always and as it is.
///
/// Nor may a field's name be a keyword, which rust-hdl would print as it stands.
pub fn audit(design: &impl Block) -> Vec<String> {
    let mut audit = Auditor::default();
    design.accept("top", &mut audit);
    audit.violations.into_iter().collect()
}

/// A visitor that walks a design's blocks and their logic, and collects the broken rules.
#[derive(Default)]
struct Auditor {
    /// The block that is being visited, after its ancestors.
    scopes: Vec<BlockScope>,
    /// How many `if`s and `match`es are round the statement that is being visited.
    conditions: usize,
    violations: BTreeSet<String>,
}

/// One block on the path from the top of the design to the block being visited.
#[derive(Default)]
struct BlockScope {
    name: String,
    /// Its children's inputs, as `child.port`.
    driven: BTreeSet<String>,
}

impl Probe for Auditor {
    fn visit_start_scope(&mut self, name: &str, _node: &dyn Block) {
        self.check_name(name);
        self.scopes.push(BlockScope { name: plain(name), ..BlockScope::default() });
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        self.check_name(name);
        if signal.descriptor().name == Clock::descriptor().name && name != "clock" {
            self.note(format!("has a second clock, {name}"));
        }
        if let (AtomKind::InputParameter, [.., parent, child]) =
            (signal.kind(), &mut self.scopes[..])
        {
            parent.driven.insert(format!("{}.{}", child.name, plain(name)));
        }
    }

    fn visit_end_scope(&mut self, _name: &str, node: &dyn Block) {
        if let Verilog::Combinatorial(code) = node.hdl() {
            self.visit_block(&code);
        }
        self.scopes.pop();
    }
}

impl VerilogVisitor for Auditor {
    fn visit_statement(&mut self, statement: &VerilogStatement) {
        let chooses = matches!(statement, VerilogStatement::If(_) | VerilogStatement::Match(_));
        self.conditions += usize::from(chooses);
        match statement {
            // Only what is read is visited, and not what is assigned to.
            VerilogStatement::SliceAssignment { offset, replacement, .. } => {
                self.visit_expression(offset);
                self.visit_expression(replacement);
            }
            VerilogStatement::Assignment(target, value) => match name_of(target) {
                Some(port) if port.ends_with(".clock") => {
                    if self.conditions > 0 || name_of(value).as_deref() != Some("clock") {
                        self.note(format!("gates {port}; give the child an enable instead"));
                    }
                }
                _ => self.visit_expression(value),
            },
            _ => walk_statement(self, statement),
        }
        self.conditions -= usize::from(chooses);
    }

    fn visit_signal(&mut self, signal: &str) {
        let signal = plain(signal);
        if signal == "clock" {
            self.note("reads its clock as data".into());
        } else if self.scopes.last().is_some_and(|scope| scope.driven.contains(&signal)) {
            self.note(format!("reads {signal}, an input of its child; read a local instead"));
        }
    }
}

impl Auditor {
    fn check_name(&mut self, name: &str) {
        if is_keyword(name) {
            self.note(format!("has a field named {name}, which is a keyword; rename it"));
        }
    }

    fn note(&mut self, violation: String) {
        let path: Vec<&str> = self.scopes.iter().map(|scope| &*scope.name).collect();
        self.violations.insert(format!("{} {violation}", path.join(".")));
    }
}

fn name_of(expression: &VerilogExpression) -> Option<String> {
    match expression {
        VerilogExpression::Signal(name) => Some(plain(name)),
        _ => None,
    }
}

/// A name without its indices: `flags[i]$d$next` and `flags$3$d` are both `flags.d`.
fn plain(name: &str) -> String {
    let parts = name.split(['$', '.']).filter_map(|part| part.split('[').next());
    let is_name = |part: &&str| *part != "next" && part.starts_with(char::is_alphabetic);
    parts.filter(is_name).collect::<Vec<_>>().join(".")
}
