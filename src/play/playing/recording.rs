//! Starts a played session with a recorder for its file, and finishes that file when the session
//! ends.

use std::path::PathBuf;

use bevy::prelude::*;

use super::session::Playing;
use crate::files::folders;
use crate::play::states::enter;
use crate::play::{Mode, Notices, Replay, replay};
use crate::session::{LiveSession, Recorder, Script, Start};

/// The path given with `--record`. The first session takes that name, and later ones get a number.
#[derive(Resource)]
pub struct RecordPath(pub Option<PathBuf>);

/// The file is not made until the first tick, so a session that is left at its briefing has none.
fn recorder(world: &World, scenario: &str) -> Option<Recorder> {
    let path = world.resource::<RecordPath>().0.clone();
    Some(Recorder::once_played(&path.unwrap_or_else(|| folders::new_session(scenario))))
}

/// Starts to play. The script, unless it is empty, gives the input until it ends.
pub fn begin(world: &mut World, start: &Start, script: &Script) {
    let mut playing = Playing::new(LiveSession::new(start, recorder(world, &start.scenario.name)));
    playing.script = (script.length() > 0).then(|| Box::new(script.steps()) as _);
    enter(world, Mode::Playing, playing);
}

/// Starts a new, recorded session that has this one's past: up to the playhead in a replay, and
/// all of it in play.
pub fn take_over(world: &mut World) {
    let recorder = recorder(world, "taken-over");
    let (past, ticks, is_own_work) = match (world.get_resource(), world.get_resource()) {
        (Some(Replay { recording, tick, .. }), _) => (recording, *tick as u64, false),
        (_, Some(Playing { live, is_own_work, .. })) => (&live.recording, u64::MAX, *is_own_work),
        _ => return,
    };
    match LiveSession::take_over(past, ticks, recorder) {
        Ok(live) => enter(world, Mode::Playing, Playing { is_own_work, ..Playing::new(live) }),
        Err(error) => world.resource_mut::<Notices>().warn(error),
    }
}

/// Ends the session being played, and starts its replay.
pub fn watch_replay(world: &mut World) {
    world.run_system_cached(stop_recording).ok();
    if let Some(playing) = world.remove_resource::<Playing>() {
        replay::begin(world, playing.live.recording);
    }
}

pub(super) fn has_failed(playing: Option<Res<Playing>>) -> bool {
    playing.is_some_and(|game| game.live.recorder.as_ref().and_then(Recorder::failure).is_some())
}

pub fn stop_recording(playing: Option<ResMut<Playing>>, mut notices: ResMut<Notices>) {
    let Some(mut recorder) = playing.and_then(|mut game| game.live.recorder.take()) else { return };
    recorder.finish();
    let name = recorder.path().file_name().unwrap_or_default().display();
    match recorder.failure() {
        Some(failure) => notices.fail(failure),
        None if recorder.is_unused() => {}
        None => notices.info(format!("The replay is saved as {name}")),
    }
}
