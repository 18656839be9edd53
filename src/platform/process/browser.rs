//! The page in place of a terminal. Each function stands in for its twin in `desktop.rs`.

use std::ffi::OsString;
use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use crate::platform::page::host;

/// The page makes them from its link.
pub fn arguments() -> Vec<OsString> {
    host::program_arguments().into_iter().map(OsString::from).collect()
}

pub fn variable(name: &str) -> Option<OsString> {
    host::variable(name).map(OsString::from)
}

pub fn print(text: &str) -> io::Result<()> {
    host::print(text);
    Ok(())
}

pub fn say(line: impl Display) {
    host::say(&line.to_string());
}

/// Nothing sees what `main` returns, so the page is told. A game that has started runs on after this.
pub fn exit_code(status: u8) -> ExitCode {
    host::set_exit_status(status);
    status.into()
}

/// A page is closed with no warning, so no request to stop ever comes.
#[derive(Default)]
pub struct StopSignal(());

impl StopSignal {
    pub fn listen() -> Self {
        Self(())
    }

    pub fn is_received(&self) -> bool {
        false
    }

    pub fn reraise(&self) {}
}
