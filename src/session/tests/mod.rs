mod damage;
mod gameplay;
mod released;
mod rewind;

use super::reader::read_from;
use super::{Live, Recorder, Recording, Script, Start};
use crate::files::assets::AssetFolder;
use crate::sim::Scenario;

fn start(scenario: &str) -> Start {
    Start {
        scenario: Scenario::load(scenario, &AssetFolder::default()).unwrap().0,
        ..Start::default()
    }
}

fn play(live: Live, script: &str) -> Live {
    Script::parse("test", script).unwrap().play(live, |_, _| {})
}

/// Plays a script in the sandbox, and gives the file too.
fn record(script: &str) -> (Live, Vec<u8>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut live = play(Live::new(&start("sandbox"), Recorder::create(file.path()).ok()), script);
    live.recorder = None;
    (live, std::fs::read(file.path()).unwrap())
}

fn open(bytes: &[u8]) -> Result<Recording, String> {
    read_from(bytes, |_| {})
}
