//! The commands that need no window or GPU.

use std::path::Path;

use bevy::tasks::{ComputeTaskPool, TaskPoolBuilder};
use serde_json::{Value, json};

use super::arguments::Options;
use super::exports::{ArrivalFile, check_distinct, check_not_read, check_picture_path, save_png};
use super::output::{Status, hundredths, report, say};
use super::progress::Progress;
use super::signals::StopSignal;
use crate::files::BadInput;
use crate::frame::{Status, TICKS_PER_SECOND};
use crate::session::{
    self, Header, LiveSession, Recorder, Recording, Script, Summary, Unranked, Verdict, bundled,
};
use crate::sim::Simulation;
use crate::view::Overview;

fn start_threads(options: &Options) {
    let with_threads = |threads: u16| TaskPoolBuilder::new().num_threads(threads.into());
    let builder = options.threads.map_or_else(TaskPoolBuilder::new, with_threads);
    ComputeTaskPool::get_or_init(|| builder.build());
}

fn play(script: &Script, live: LiveSession, stop: &StopSignal) -> LiveSession {
    let mut progress = Progress::new("playing");
    script.play(live, |done, all| {
        progress.show(done, all);
        !stop.is_received()
    })
}

/// Reads a session, or plays a bundled script to make one.
pub(super) fn open(session: &Path, options: &Options) -> Result<Recording, BadInput> {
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
fn check(session: &Path, found: &Summary, options: &Options) -> Result<(), BadInput> {
    warn_of_damage(session, found.damage.as_deref(), found.ticks);
    let reach = options.origin.map_or(Ok(()), |origin| found.check_origin(origin));
    reach.map_err(|cause| BadInput::new(session.display(), cause))
}

pub(super) fn seconds(ticks: u64) -> f64 {
    hundredths(ticks as f64 / TICKS_PER_SECOND as f64)
}

fn summary(simulation: &Simulation, header: &Header, unranked: Option<Unranked>) -> Value {
    let mut object = standing(simulation.tick(), &simulation.frame().status, header, unranked);
    object["state_hash"] = json!(simulation.state_hash().to_string());
    object
}

/// With an empty hash, which only a simulation can give.
fn standing(ticks: u64, status: &Status, header: &Header, unranked: Option<Unranked>) -> Value {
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
        "medals": session::awarded(status.mission.medals, unranked),
    })
}

pub fn run(
    script: &Path,
    map: Option<&Path>,
    arrival: Option<&Path>,
    options: &Options,
) -> Result<Status, BadInput> {
    start_threads(options);
    let (assets, mut texts) = (options.assets(), Vec::new());
    let (start, script) = options.plan(Some(script)).read(&assets, |asset| {
        texts.extend(assets.file(asset));
        assets.text(asset)
    })?;
    // The scenario is read last. Its models' pictures are the only inputs that a command could have written.
    if let Some((level, map)) = texts.last().zip(map) {
        check_not_read(map, level, &start.scenario.models)?;
    }
    let arrival = arrival.map(ArrivalFile);
    check_distinct(&[
        ("`--record`", options.record.as_deref()),
        ("`--map`", map),
        ("`--arrival`", arrival.map(|file| file.0)),
        ("the grid's projection", arrival.and_then(ArrivalFile::projection_path).as_deref()),
    ])?;
    map.map_or(Ok(()), check_picture_path)?;
    arrival.map_or(Ok(()), ArrivalFile::check)?;
    let recorder = options.record.as_deref().map(Recorder::create).transpose()?;
    let stop = recorder.as_ref().map(|_| StopSignal::listen()).unwrap_or_default();
    let mut live = play(&script, LiveSession::new(&start, recorder), &stop);
    live.recorder.as_mut().map(Recorder::finish);

    // One output that fails does not cost the others.
    let mut status = Status::Fine;
    let mut tell = |failure: Option<BadInput>| {
        if let Some(failure) = failure {
            say(format_args!("error: {failure}"));
            status = Status::BadInput;
        }
    };
    tell(live.recorder.as_ref().and_then(Recorder::failure));
    let when = seconds(live.recording.length());
    tell(live.limit_reached().map(|limit| {
        BadInput::plain(format!("the script stopped at {when} s, since {limit}; play less time"))
    }));
    stop.reraise();
    tell(map.and_then(|path| save_map(&live, path).err()));
    tell(arrival.and_then(|file| file.save(&mut live.recording).err()));
    report(
        &summary(live.simulation(), &live.recording.header, live.recording.unranked()),
        options.json,
    )?;
    Ok(status)
}

fn save_map(live: &LiveSession, path: &Path) -> Result<(), BadInput> {
    let overview = Overview::of(live.frame());
    if overview.metres_per_pixel > 1 {
        say(format_args!("A pixel of the map is {} m across.", overview.metres_per_pixel));
    }
    save_png(&overview.draw(&live.recording.store, live.frame()), path)
}

pub(super) fn verify(session: &Path, options: &Options) -> Result<Status, BadInput> {
    start_threads(options);
    let (found, verdict) = if bundled::is_demo(session) {
        let mut recording = open(session, options)?;
        let (ticks, mut progress) = (recording.length(), Progress::new("verifying"));
        let verdict = session::verify(&mut recording, |done| progress.show(done, ticks))?;
        (Summary::of(&mut recording), verdict)
    } else {
        let mut progress = Progress::new("verifying");
        session::verify_file(session, |done, all| progress.show(done, all))?
    };
    check(session, &found, options)?;
    let (status, mut object) = match verdict {
        Verdict::Matches(simulation) => {
            (Status::Fine, summary(&simulation, &found.header, found.unranked()))
        }
        Verdict::Diverges(simulation, parts) => {
            let (tick, names) = (simulation.tick(), parts.join(", "));
            let time = seconds(tick);
            say(format_args!("the replay diverges at tick {tick} ({time} s), in: {names}"));
            let mut object = summary(&simulation, &found.header, Some(Unranked::Diverged));
            object["diverged"] = json!({ "tick": tick, "parts": parts });
            (Status::Diverged, object)
        }
        Verdict::OtherRules(how) => {
            let next = "it cannot be verified here, but `replay` still shows it";
            say(format_args!("the session was recorded {how}; {next}"));
            let object =
                standing(found.ticks, &found.status, &found.header, Some(Unranked::OtherRules));
            (Status::OtherRules, object)
        }
    };
    object["verified"] = json!(status == Status::Fine);
    object["complete"] = json!(found.damage.is_none());
    report(&object, options.json)?;
    Ok(status)
}

pub(super) fn info(session: &Path, options: &Options) -> Result<Status, BadInput> {
    let found = if bundled::is_demo(session) {
        Summary::of(&mut open(session, options)?)
    } else {
        let mut progress = Progress::new("reading");
        Summary::read(session, |done, all| progress.show(done, all))?
    };
    check(session, &found, options)?;
    let Summary { header, ticks, status, damage, .. } = found;
    let object = json!({
        "ticks": ticks,
        "seconds": seconds(ticks),
        "complete": damage.is_none(),
        "damage": damage,
        "format_version": header.format_version,
        "rules_version": header.rules_version,
        "architecture": header.architecture,
        "scenario": header.name,
        "seed": header.seed,
        "outcome": status.mission.outcome.word(),
        "cells_burnt": status.fire.cells_burnt,
        "houses": status.houses.standing,
    });
    report(&object, options.json)?;
    Ok(Status::Fine)
}
