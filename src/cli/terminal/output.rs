//! A command's output and exit status. Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::ErrorKind;

use serde_json::Value;

use crate::files::BadInput;
use crate::platform::process;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitStatus {
    Fine = 0,
    Diverged = 1,
    BadInput = 2,
    OtherRules = 3,
}

/// As a report gives a figure.
pub fn hundredths(figure: f64) -> f64 {
    (figure * 100.0).round() / 100.0
}

/// Prints an object as JSON, or a line for each of its values.
pub fn report(object: &Value, as_json: bool) -> Result<(), BadInput> {
    fn lines(name: &str, value: &Value) -> String {
        let line = |text: &dyn Display| format!("{:<24} {text}\n", name.replace('_', " "));
        let nested = |(key, value)| lines(format!("{name} {key}").trim(), value);
        match value {
            Value::Object(entries) => entries.iter().map(nested).collect(),
            Value::Null => String::new(),
            Value::String(text) => line(text),
            _ => line(value),
        }
    }
    let text = if as_json { format!("{object}\n") } else { lines("", object) };
    match process::print(&text) {
        // A reader that has gone, as `head` does, has all that it wanted.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(BadInput::new("standard output", format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}
