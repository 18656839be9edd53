//! The commands that draw with no window: `shot`, and `replay --timedemo`.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

use bevy::time::TimeUpdateStrategy;
use serde_json::{Value, json};

use super::sessions;
use crate::cli::app::offscreen::OffscreenApp;
use crate::cli::arguments::{Options, ShotArguments};
use crate::cli::exports::{check_gif_path, check_picture_path, save_gif, save_png};
use crate::cli::terminal::output::{ExitStatus, hundredths, report};
use crate::cli::terminal::progress::Progress;
use crate::files::BadInput;
use crate::frame::{TICKS_PER_SECOND, ticks};
use crate::render::StageCost;
use crate::session::Recording;
use crate::view::{Animation, Eye, StreamingBudget, ViewState};

const TIMEDEMO_FRAMES_PER_SECOND: u64 = 10;

fn moment(recording: &mut Recording, tick: u64, speed: f64, options: &Options) -> ViewState {
    let mut view = ViewState::at(recording, tick as f64, speed);
    view.disable(&options.disable);
    view
}

/// The ticks that a shot shows.
fn shot_ticks(
    ShotArguments { session, at, until, .. }: &ShotArguments,
    length: u64,
) -> Result<Vec<u64>, BadInput> {
    let (option, last) = until.map_or(("--at", *at), |until| ("--until", until));
    if ticks(last) > length {
        let cause = format!("{option} {last} is past its end at {} s", sessions::seconds(length));
        return Err(BadInput::new(session.display(), cause));
    } else if until.is_some() && !(0.0..=Animation::MAX_SECONDS).contains(&(last - at)) {
        return Err(BadInput::new(
            "`--until`",
            format!("it must be from 0 to {} s after --at", Animation::MAX_SECONDS),
        ));
    }
    Ok((ticks(*at)..=ticks(last)).step_by(Animation::TICKS_PER_FRAME as usize).collect())
}

pub fn shot(arguments: &ShotArguments, options: &Options) -> Result<ExitStatus, BadInput> {
    let ShotArguments { session, until, out, air, no_ui, .. } = arguments;
    let is_gif = out.extension().is_some_and(|end| end.eq_ignore_ascii_case("gif"));
    if until.is_some() && !is_gif {
        return Err(BadInput::new(
            out.display(),
            "with --until it is an animated GIF, so end its name in `.gif`",
        ));
    }
    if is_gif { check_gif_path(out) } else { check_picture_path(out) }?;
    let mut recording = sessions::open(session, options)?;
    let shown = shot_ticks(arguments, recording.length())?;
    let mut view_at = |tick: u64| {
        let mut view = moment(&mut recording, tick, 0.0, options);
        if let Some(metres) = air {
            view.look_from(Eye::in_the_air(&view.store, view.feet(), *metres));
        }
        view
    };
    let mut offscreen = OffscreenApp::new(view_at(shown[0]), !no_ui, options)?;
    let (mut animation, mut progress) = (Animation::default(), Progress::new("drawing"));
    for (done, tick) in (0..).zip(&shown) {
        offscreen.app.insert_resource(view_at(*tick));
        offscreen.settle()?;
        let picture = offscreen
            .capture()
            .ok_or_else(|| BadInput::new(out.display(), "the graphics adapter gave no picture"))?;
        if is_gif {
            animation.add(&picture)
        } else {
            save_png(&picture, out)?
        }
        progress.show(done, shown.len() as u64);
    }
    drop(progress);
    if is_gif {
        save_gif(animation.finish(), out)?;
    }
    let culling = offscreen.culling();
    report(&json!({ "drawn": culling.drawn, "occluded": culling.occluded }), options.json)?;
    Ok(ExitStatus::Fine)
}

/// Each stage's share of the mean frame, by its name.
fn mean_costs(costs: &[StageCost], frames: usize) -> Value {
    let names: BTreeSet<&str> = costs.iter().map(|cost| &*cost.name).collect();
    let stage = |name: &str| {
        let mean = |figure: fn(&StageCost) -> f64| {
            let sum: f64 = costs.iter().filter(|cost| cost.name == name).map(figure).sum();
            hundredths(sum / frames as f64)
        };
        json!({
            "ms": mean(|cost| cost.millis.unwrap_or(f64::NAN)),
            "triangles": mean(|cost| cost.triangles.into()),
            "calls": mean(|cost| cost.calls.into()),
            "state_changes": mean(|cost| cost.state_changes.into()),
        })
    };
    names.into_iter().map(|name| (name, stage(name))).collect()
}

pub fn timedemo(
    session: &Path,
    times_stages: bool,
    options: &Options,
) -> Result<ExitStatus, BadInput> {
    let mut recording = sessions::open(session, options)?;
    let mut offscreen = OffscreenApp::new(moment(&mut recording, 0, 1.0, options), false, options)?;
    offscreen.settle()?;
    // Streaming's clock is the recording's, so its figures do not depend on this machine's speed.
    let frame = Duration::from_secs(1) / TIMEDEMO_FRAMES_PER_SECOND as u32;
    offscreen.app.insert_resource(TimeUpdateStrategy::ManualDuration(frame));
    let mut progress = Progress::new("drawing");
    let (mut millis, mut drawn, mut occluded) = (Vec::new(), 0, 0);
    let mut costs = Vec::new();
    let stride = (TICKS_PER_SECOND / TIMEDEMO_FRAMES_PER_SECOND) as usize;
    for tick in (0..=recording.length()).step_by(stride) {
        let start = Instant::now();
        offscreen.app.insert_resource(moment(&mut recording, tick, 1.0, options));
        offscreen.stages().is_measuring = times_stages;
        offscreen.draw()?;
        millis.push(start.elapsed().as_secs_f64() * 1e3);
        costs.extend(offscreen.stages().costs());
        let culling = offscreen.culling();
        (drawn, occluded) = (drawn + culling.drawn, occluded + culling.occluded);
        progress.show(tick, recording.length());
    }
    drop(progress);
    millis.sort_by(f64::total_cmp);
    let percentile = |percent: usize| hundredths(millis[(millis.len() - 1) * percent / 100]);
    let budget = offscreen.app.world().resource::<StreamingBudget>().bytes;
    let stats = offscreen.streamer().stats();
    let mut figures = json!({
        "frames": millis.len(),
        "frame_ms": { "p50": percentile(50), "p99": percentile(99) },
        "meshes": { "drawn": drawn / millis.len(), "occluded": occluded / millis.len() },
        "streaming": { "budget_bytes": budget, "peak_bytes": stats.peak_bytes, "loads": stats.loads, "reloads": stats.reloads },
    });
    if times_stages {
        figures["stages"] = mean_costs(&costs, millis.len());
    }
    report(&figures, options.json)?;
    Ok(ExitStatus::Fine)
}
