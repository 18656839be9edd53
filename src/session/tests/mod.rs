//! Tests that play whole sessions from scripts, and what they share.

mod damage;
mod echoes;
mod endurance;
mod gameplay;
mod landscapes;
mod levels;
mod missions;
mod objectives;
mod orders;
mod packs;
mod physical;
mod released;
mod rewind;
mod storage;
mod wild_fire;

use super::file::read_from;
use super::{LaunchOptions, LiveSession, Recorder, Recording, Script, Start};
use crate::files::assets::AssetFolder;
use crate::frame::{Actor, ActorKind, Frame, ObjectiveKind, ObjectiveState, Prop, PropKind};

fn start(scenario: &str) -> Start {
    let plan = LaunchOptions { scenario: Some(scenario.into()), ..LaunchOptions::default() };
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

/// Whether an actor is of some kind, whatever its state.
type IsKind = fn(ActorKind) -> bool;

const CRATE: IsKind = |kind| matches!(kind, ActorKind::Prop(Prop { kind: PropKind::Crate, .. }));
const BARREL: IsKind = |kind| matches!(kind, ActorKind::Prop(Prop { kind: PropKind::Barrel, .. }));
const BURST: IsKind = |kind| matches!(kind, ActorKind::Burst { .. });
const CART: IsKind = |kind| matches!(kind, ActorKind::Cart { .. });
const PIECE: IsKind = |kind| matches!(kind, ActorKind::Piece(_));
const STUMP: IsKind = |kind| kind == ActorKind::Stump;
const VILLAGER: IsKind = |kind| matches!(kind, ActorKind::Villager(_));
const ECHO: IsKind = |kind| matches!(kind, ActorKind::Echo(_));

fn of_kind(frame: &Frame, is_kind: IsKind) -> Vec<Actor> {
    frame.actors.iter().filter(|actor| is_kind(actor.kind)).copied().collect()
}

/// The first objective that has failed.
fn failure(frame: &Frame) -> Option<ObjectiveKind> {
    let failed = frame.objectives.iter().find(|it| it.state == ObjectiveState::Failed);
    failed.map(|objective| objective.kind)
}

fn open(bytes: &[u8]) -> Result<Recording, String> {
    read_from(bytes, |_| {})
}
