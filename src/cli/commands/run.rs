//! The `run` command, which simulates a script of player inputs with no window or GPU. It can save
//! the session, a map of the burn and a grid of the fire's arrival times.

use std::path::Path;

use super::sessions::{play, seconds, start_threads, summary};
use crate::cli::arguments::Options;
use crate::cli::exports::{
    ArrivalFile, check_distinct, check_not_read, check_picture_path, save_png,
};
use crate::cli::terminal::output::{ExitStatus, report};
use crate::files::BadInput;
use crate::platform::process::{StopSignal, say};
use crate::session::{LiveSession, Recorder};
use crate::view::maps::Overview;

pub fn run(
    script: &Path,
    map: Option<&Path>,
    arrival: Option<&Path>,
    options: &Options,
) -> Result<ExitStatus, BadInput> {
    start_threads(options);
    let (assets, mut texts) = (options.assets(), Vec::new());
    let (start, script) = options.plan(Some(script)).read(&assets, |asset| {
        texts.extend(assets.file(asset));
        assets.text(asset)
    })?;
    // The scenario is read last. Its models' pictures are the only inputs that a command could have written.
    if let Some((level, map)) = texts.last().zip(map) {
        check_not_read(map, level, &start.scenario.world.models)?;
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
    let mut status = ExitStatus::Fine;
    let mut tell = |failure: Option<BadInput>| {
        if let Some(failure) = failure {
            say(format_args!("error: {failure}"));
            status = ExitStatus::BadInput;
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
