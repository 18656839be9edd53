//! The commands that draw with no window: `shot`, and `replay --timedemo`.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

use bevy::time::TimeUpdateStrategy;
use serde_json::{Value, json};

use super::sessions;
use crate::cli::app::offscreen::OffscreenApp;
use crate::cli::arguments::Options;
use crate::cli::exports::{check_picture_path, save_png};
use crate::cli::terminal::output::{ExitStatus, hundredths, report};
use crate::cli::terminal::progress::Progress;
use crate::files::BadInput;
use crate::frame::{TICKS_PER_SECOND, ticks};
use crate::render::StageCost;
use crate::session::Recording;
use crate::view::{Eye, StreamingBudget, ViewState};

const TIMEDEMO_FRAMES_PER_SECOND: u64 = 10;

fn moment(recording: &mut Recording, tick: u64, speed: f64, options: &Options) -> ViewState {
    let mut view = ViewState::at(recording, tick as f64, speed);
    view.disable(&options.disable);
    view
}

pub fn shot(
    session: &Path,
    seconds: f64,
    air_metres: Option<f32>,
    out: &Path,
    has_hud: bool,
    options: &Options,
) -> Result<ExitStatus, BadInput> {
    check_picture_path(out)?;
    let mut recording = sessions::open(session, options)?;
    if ticks(seconds) > recording.length() {
        let length = sessions::seconds(recording.length());
        let cause = format!("--at {seconds} is past its end at {length} s");
        return Err(BadInput::new(session.display(), cause));
    }
    let mut view = moment(&mut recording, ticks(seconds), 0.0, options);
    if let Some(metres) = air_metres {
        view.look_from(Eye::in_the_air(&view.store, view.feet(), metres));
    }
    let mut offscreen = OffscreenApp::new(view, has_hud, options)?;
    offscreen.settle()?;
    let missing = || BadInput::new(out.display(), "the graphics adapter gave no picture");
    save_png(&offscreen.capture().ok_or_else(missing)?, out)?;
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
