//! A progress bar on standard error, for a command that takes a while.

use std::io::IsTerminal;
use std::time::Duration;

use bevy::platform::time::Instant;
use indicatif::{ProgressBar, ProgressStyle};

use crate::platform::process::say;

/// A bar in a terminal, and a line every few seconds in a log. Quick work shows nothing.
pub struct Progress {
    label: &'static str,
    bar: Option<ProgressBar>,
    due: Instant,
}

impl Progress {
    pub fn new(label: &'static str) -> Self {
        let millis = if std::io::stderr().is_terminal() { 300 } else { 3000 };
        Self { label, bar: None, due: Instant::now() + Duration::from_millis(millis) }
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
