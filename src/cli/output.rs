//! Results go to standard output; everything else to standard error.

use std::fmt::Display;
use std::fs::File;
use std::io::{IsTerminal, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use image::{ImageFormat, RgbImage};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

use crate::files::BadInput;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Fine = 0,
    Diverged = 1,
    BadInput = 2,
    OtherRules = 3,
}

/// Unlike `eprintln!`, this does not panic when the reader has gone.
pub(super) fn say(line: impl Display) {
    writeln!(std::io::stderr(), "{line}").ok();
}

/// Prints an object as JSON, or a line for each of its values.
pub(super) fn report(object: &Value, as_json: bool) {
    fn lines(name: &str, value: &Value) -> String {
        match value {
            Value::Object(entries) => entries
                .iter()
                .map(|(key, value)| lines(format!("{name} {key}").trim(), value))
                .collect(),
            Value::Null => String::new(),
            _ => format!(
                "{:<24} {}\n",
                name.replace('_', " "),
                value.as_str().map_or_else(|| value.to_string(), str::to_owned)
            ),
        }
    }
    let text = if as_json { format!("{object}\n") } else { lines("", object) };
    std::io::stdout().write_all(text.as_bytes()).ok();
}

/// A picture may replace another picture, but not a session or a script named by mistake.
pub(super) fn check_picture_path(path: &Path) -> Result<(), BadInput> {
    let mut start = Vec::new();
    if path.is_file()
        && File::open(path).and_then(|file| file.take(4).read_to_end(&mut start)).is_ok()
        && !b"\x89PNG".starts_with(&start)
    {
        return Err(BadInput::new(
            path.display(),
            "this file exists and is not a PNG; save the picture under another name",
        ));
    }
    Ok(())
}

pub(super) fn save_png(image: &RgbImage, path: &Path) -> Result<(), BadInput> {
    check_picture_path(path)?;
    image
        .save_with_format(path, ImageFormat::Png)
        .map_err(|error| BadInput::new(path.display(), format!("cannot save the picture: {error}")))
}

/// A bar in a terminal, and a line every few seconds in a log. Quick work shows nothing.
pub(super) struct Progress {
    label: &'static str,
    bar: Option<ProgressBar>,
    due: Instant,
}

impl Progress {
    pub fn new(label: &'static str) -> Self {
        Self {
            label,
            bar: None,
            due: Instant::now()
                + Duration::from_millis(if std::io::stderr().is_terminal() { 300 } else { 3000 }),
        }
    }

    pub fn show(&mut self, done: u64, all: u64) {
        if let Some(bar) = &self.bar {
            bar.set_position(done);
        } else if Instant::now() >= self.due && std::io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {eta}")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            self.bar = Some(ProgressBar::new(all).with_style(style).with_message(self.label));
        } else if Instant::now() >= self.due {
            say(format_args!("{}: {}%", self.label, done * 100 / all.max(1)));
            self.due = Instant::now() + Duration::from_secs(5);
        }
    }
}
