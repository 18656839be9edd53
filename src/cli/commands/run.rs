//! The `run` command, which simulates a script of player inputs with no window or GPU. It can save
//! the session, a map of the burn and grids of the fire's arrival times and flames.

use std::path::Path;

use super::sessions::{play, seconds, start_threads, summary};
use crate::cli::arguments::Options;
use crate::cli::exports::{
    GridFile, NO_FLAME_LENGTHS, arrival_grid, check_distinct, check_not_read, check_picture_path,
    flame_grid, save_png,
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
    flames: Option<&Path>,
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
    if flames.is_some() && start.scenario.world.ground.is_none() {
        return Err(BadInput::new("`--flames`", NO_FLAME_LENGTHS));
    }
    let arrival = arrival.map(|path| GridFile { path, what: "grid of arrivals" });
    let flames = flames.map(|path| GridFile { path, what: "grid of flames" });
    check_distinct(&[
        ("`--record`", options.record.as_deref()),
        ("`--map`", map),
        ("`--arrival`", arrival.map(|file| file.path)),
        ("the grid's projection", arrival.and_then(GridFile::projection_path).as_deref()),
        ("`--flames`", flames.map(|file| file.path)),
        ("the flames' projection", flames.and_then(GridFile::projection_path).as_deref()),
    ])?;
    map.map_or(Ok(()), check_picture_path)?;
    arrival.into_iter().chain(flames).try_for_each(GridFile::check)?;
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
    tell(arrival.and_then(|file| file.save(arrival_grid(&mut live.recording)).err()));
    tell(flames.and_then(|file| file.save(flame_grid(&live)).err()));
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
