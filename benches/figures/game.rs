//! Runs the real program, and reads the JSON that it prints.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::measure::megabytes;

/// `arguments` are split at spaces.
fn start(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_backburn"));
    command.args(arguments.split_whitespace()).arg("--json").current_dir(folder);
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(game: Child) -> Value {
    let output = game.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

pub fn figures(folder: &Path, arguments: &str) -> Value {
    finish(start(folder, arguments))
}

/// The peak is Linux's high-water mark of resident memory, as it stood just before the program ended.
pub fn figures_and_peak_megabytes(folder: &Path, arguments: &str) -> (Value, f64) {
    let game = start(folder, arguments);
    let id = game.id().to_string();
    let (waiting, mut peak) = (std::thread::spawn(|| finish(game)), f64::NAN);
    while !waiting.is_finished() {
        peak = megabytes(&id, "VmHWM").unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(20));
    }
    (waiting.join().unwrap(), peak)
}
