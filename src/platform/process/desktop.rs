//! The command line, the environment and the terminal.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

/// The first is the program's name.
pub fn arguments() -> Vec<OsString> {
    std::env::args_os().collect()
}

pub fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name)
}

/// Writes a result to standard output.
pub fn print(text: &str) -> io::Result<()> {
    io::stdout().write_all(text.as_bytes())
}

/// Writes a line to standard error. Unlike `eprintln!`, this does not panic when the reader has gone.
pub fn say(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

/// What `main` returns for a status.
pub fn exit_code(status: u8) -> ExitCode {
    status.into()
}
