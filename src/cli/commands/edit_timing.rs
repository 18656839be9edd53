//! The `edit --timedemo` benchmark, which times how long an edit takes to show and play takes to start.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use bevy::math::DVec2;
use serde_json::json;

use super::window::open_level;
use crate::cli::app::offscreen::OffscreenApp;
use crate::cli::arguments::Options;
use crate::cli::terminal::output::{ExitStatus, hundredths, report};
use crate::editor::{Editor, Motion, Target};
use crate::files::BadInput;
use crate::session::{LiveSession, Recorder, Start};
use crate::sim::{Scenario, TickInput};
use crate::view::ViewState;

const ROUNDS: usize = 9;

fn median_millis(mut work: impl FnMut() -> Result<(), BadInput>) -> Result<f64, BadInput> {
    let timed = |_| {
        let start = Instant::now();
        work().map(|()| start.elapsed().as_secs_f64() * 1e3)
    };
    let mut millis = (0..ROUNDS).map(timed).collect::<Result<Vec<f64>, BadInput>>()?;
    millis.sort_by(f64::total_cmp);
    Ok(hundredths(millis[ROUNDS / 2]))
}

fn shown(editor: &Editor) -> ViewState {
    editor.view_state(editor.frame(), Default::default())
}

pub fn timedemo(level: &Path, options: &Options) -> Result<ExitStatus, BadInput> {
    let mut editor = open_level(level, options)?;
    let first = editor.document.placed().next().map(|(id, _)| id);
    let id =
        first.ok_or_else(|| BadInput::new(level.display(), "it has no `[[place]]` to move"))?;
    editor.selection.insert(Target::Item(id));
    editor.look_at(editor.document.items()[&id].points()[0]);
    let mut offscreen = OffscreenApp::new(shown(&editor), false, options)?;
    offscreen.settle()?;
    let frame = median_millis(|| offscreen.draw())?;

    // The first placement goes to and fro. Each edit is timed up to the end of the frame after it.
    let mut shift = DVec2::X * 3.0;
    let mut edit = |offscreen: &mut OffscreenApp| {
        shift = -shift;
        editor.nudge(Motion { shift, ..Motion::NONE });
        offscreen.app.insert_resource(shown(&editor));
    };
    let before = offscreen.capture();
    edit(&mut offscreen);
    let shows_at_once = offscreen.capture() != before;
    let edit_and_frame = median_millis(|| {
        edit(&mut offscreen);
        offscreen.draw()
    })?;

    // Ending a session is not timed, so they are all kept until the end.
    let folder = tempfile::tempdir().map_err(|error| BadInput::new("temporary files", error))?;
    let mut sessions = Vec::new();
    let play = median_millis(|| {
        let start =
            Start { scenario: Scenario::clone(editor.document.scenario()), ..Start::default() };
        let recorder = Recorder::create(&folder.path().join(sessions.len().to_string()))?;
        let live = sessions.push_mut(LiveSession::new(&start, Some(recorder)));
        live.tick(TickInput::default());
        let frames = [live.frame(), live.frame()].map(Arc::clone);
        offscreen.app.insert_resource(ViewState::between(&live.recording, frames, 0.0));
        offscreen.draw()
    });
    let placements = editor.document.scenario().world.place.len();
    let figures = json!({ "placements": placements, "frame_ms": frame, "edit_ms": edit_and_frame, "shows_at_once": shows_at_once, "play_ms": play? });
    report(&figures, options.json)?;
    Ok(ExitStatus::Fine)
}
