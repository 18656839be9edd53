//! Helpers for the commands that read a recorded session: opening it, and giving its statistics as JSON.

use std::path::Path;

use bevy::tasks::{ComputeTaskPool, TaskPoolBuilder};
use serde_json::{Value, json};

use crate::cli::arguments::Options;
use crate::cli::terminal::output::hundredths;
use crate::cli::terminal::progress::Progress;
use crate::files::BadInput;
use crate::frame::{Objective, ObjectiveState, Status, TICKS_PER_SECOND};
use crate::platform::process::{StopSignal, say};
use crate::session::{self, Header, LiveSession, Recording, Script, Summary, Unranked, bundled};
use crate::sim::Simulation;

pub fn start_threads(options: &Options) {
    let with_threads = |threads: u16| TaskPoolBuilder::new().num_threads(threads.into());
    let builder = options.threads.map_or_else(TaskPoolBuilder::new, with_threads);
    ComputeTaskPool::get_or_init(|| builder.build());
}

pub fn play(script: &Script, live: LiveSession, stop: &StopSignal) -> LiveSession {
    let mut progress = Progress::new("playing");
    script.play(live, |done, all| {
        progress.show(done, all);
        !stop.is_received()
    })
}

/// Reads a session, or plays a bundled script to make one.
pub fn open(session: &Path, options: &Options) -> Result<Recording, BadInput> {
    if bundled::is_demo(session) {
        let (start, script) = options.plan(Some(session)).load(&options.assets())?;
        return Ok(play(&script, LiveSession::new(&start, None), &StopSignal::default()).recording);
    }
    let mut progress = Progress::new("reading");
    let mut recording = session::read(session, |done, all| progress.show(done, all))?;
    warn_of_damage(session, recording.damage.as_deref(), recording.length());
    if let Some(origin) = options.origin {
        recording.move_to(origin).map_err(|cause| BadInput::new(session.display(), cause))?;
    }
    Ok(recording)
}

fn warn_of_damage(session: &Path, damage: Option<&str>, ticks: u64) {
    if let Some(damage) = damage {
        let cause = format!("{damage}; the first {:.1} s are sound", seconds(ticks));
        say(format_args!("warning: {}", BadInput::new(session.display(), cause)));
    }
}

/// What [`open`] does with a session once it is read, for one that was only read through.
pub fn check(session: &Path, found: &Summary, options: &Options) -> Result<(), BadInput> {
    warn_of_damage(session, found.damage.as_deref(), found.ticks);
    let reach = options.origin.map_or(Ok(()), |origin| found.check_origin(origin));
    reach.map_err(|cause| BadInput::new(session.display(), cause))
}

pub fn seconds(ticks: u64) -> f64 {
    hundredths(ticks as f64 / TICKS_PER_SECOND as f64)
}

pub fn summary(simulation: &Simulation, header: &Header, unranked: Option<Unranked>) -> Value {
    let mut object = standing(simulation.tick(), &simulation.frame().status, header, unranked);
    object["state_hash"] = json!(simulation.state_hash().to_string());
    let objective =
        |it: &Objective| json!({ "kind": it.kind.word(), "met": it.state == ObjectiveState::Met });
    object["objectives"] = simulation.frame().objectives.iter().map(objective).collect();
    object
}

/// With an empty hash, which only a simulation can give.
pub fn standing(ticks: u64, status: &Status, header: &Header, unranked: Option<Unranked>) -> Value {
    let feet = status.player.feet.whole_metres();
    json!({
        "ticks": ticks,
        "state_hash": "",
        "cells_burnt": status.fire.cells_burnt,
        "outcome": status.mission.outcome.word(),
        "houses": status.houses.standing,
        "villagers": status.villagers.alive,
        "score": status.mission.score,
        "position": feet.to_array(),
        "scenario": header.name,
        "seed": header.seed,
        "ranked": unranked.is_none(),
        "unranked_because": unranked.map(|why| why.to_string()),
        "medals": session::awarded(status.mission.medals.to_vec(), unranked),
    })
}
