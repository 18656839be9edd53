mod damage;
mod echoes;
mod endurance;
mod gameplay;
mod landscapes;
mod levels;
mod missions;
mod physical;
mod released;
mod rewind;
mod storage;
mod wild_fire;

use super::reader::read_from;
use super::{LiveSession, Plan, Recorder, Recording, Script, Start};
use crate::files::assets::AssetFolder;
use crate::sim::{Actor, ActorKind, Frame};

fn start(scenario: &str) -> Start {
    let plan = Plan { scenario: Some(scenario.into()), ..Plan::default() };
    plan.load(&AssetFolder::default()).unwrap().0
}

fn play(live: LiveSession, script: &str) -> LiveSession {
    Script::parse("test", script).unwrap().play(live, |_, _| true)
}

/// Plays a script in the sandbox, and gives the file too.
fn record(script: &str) -> (LiveSession, Vec<u8>) {
    record_from(&start("sandbox"), script)
}

fn record_from(start: &Start, script: &str) -> (LiveSession, Vec<u8>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut live = play(LiveSession::new(start, Recorder::create(file.path()).ok()), script);
    live.recorder = None;
    (live, std::fs::read(file.path()).unwrap())
}

fn of_kind(frame: &Frame, kind: ActorKind) -> Vec<Actor> {
    frame.all(kind).copied().collect()
}

fn open(bytes: &[u8]) -> Result<Recording, String> {
    read_from(bytes, |_| {})
}
