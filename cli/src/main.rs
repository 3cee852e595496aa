//! The `ht162x` command: arguments and printing.

mod check;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(version, about)]
enum Cli {
    Check(check::Args),
}

/// How a command that ran to its end came out.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Passed,
    /// The bus broke a rule, or a read-back differed.
    Failed,
}

fn main() -> ExitCode {
    let Cli::Check(args) = Cli::parse();
    match check::run(args) {
        Ok(Outcome::Passed) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
