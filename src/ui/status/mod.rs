//! Messages that come and go: notices, progress bars, a mistake in the render stages, and hints
//! about what the player can do next. Each is a system that draws its card only while it has
//! something to say.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, ProgressBar};

use super::context::{Egui, UiPass, UiSystems};
use super::widgets::*;
use crate::editor::Editor;
use crate::platform::window::is_capture_refused;
use crate::play::loading::Loading;
use crate::play::{ButtonNames, InputCapture, Mode, Notices, Playing, shows_debrief};
use crate::render::Stages;
use crate::view::ViewState;

pub(super) fn plugin(app: &mut App) {
    let messages = (show_notices, show_progress, show_render_problem);
    let hints = show_hints.run_if(in_state(Mode::Playing).and_then(not(shows_debrief)));
    let over_the_game = (hints, ask_about_medals.run_if(in_state(Mode::Playing)));
    app.add_systems(UiPass, messages.in_set(UiSystems::Status))
        .add_systems(UiPass, over_the_game.in_set(UiSystems::Game));
}

fn ask_about_medals(egui: Res<Egui>, mut playing: ResMut<Playing>) {
    let Some(question) = &mut playing.question else { return };
    Card::menu("medals at stake", Align2::CENTER_CENTER, [0.0; 2], 340.0).in_front().show(&egui, |ui| {
        text(ui, "This gives up the medals", 20.0, EMBER);
        ui.label(format!("A run earns no medal or best score if {}. Rewinding to before now would bring them back.", question.cause));
        for (words, answer) in [("Keep my medals", false), ("Go ahead", true)] {
            if wide_button(ui, words) {
                question.answer = Some(answer);
            }
        }
    });
}

fn show_notices(egui: Res<Egui>, notices: Res<Notices>, mode: Res<State<Mode>>) {
    if !notices.showing.is_empty() {
        let lift = if *mode == Mode::Replay { 116.0 } else { 70.0 };
        let card = Card::hud("notices", Align2::RIGHT_BOTTOM, [8.0, lift]).wide(260.0).in_front();
        let newest = notices.showing.iter().rev().take(3);
        card.show(&egui, |ui| newest.for_each(|(notice, _)| note(ui, notice)));
    }
}

/// It stays until the file is mended.
fn show_render_problem(egui: Res<Egui>, stages: Res<Stages>) {
    let Some(problem) = stages.problem() else { return };
    Card::hud("render problem", Align2::CENTER_TOP, [0.0, 96.0]).wide(520.0).show(&egui, |ui| {
        text(ui, problem.to_string(), 14.0, DANGER);
        note(ui, "The last stages that worked are still running.");
    });
}

fn show_progress(egui: Res<Egui>, loading: Option<Res<Loading>>, playing: Option<Res<Playing>>) {
    let opening = loading.map(|loading| ("Opening the session", loading.progress()));
    let returning = playing
        .and_then(|playing| Some(("Returning to that moment", playing.catch_up_progress()?)));
    if let Some((work, share)) = opening.or(returning) {
        let card = Card::menu("progress", Align2::CENTER_BOTTOM, [0.0, 16.0], 260.0);
        card.show(&egui, |ui| ui.add(ProgressBar::new(share).text(work)));
    }
}

fn show_hints(
    egui: Res<Egui>,
    view: Res<ViewState>,
    names: ButtonNames,
    playing: Res<Playing>,
    capture: Res<InputCapture>,
    editor: Option<Res<Editor>>,
) {
    let (time, is_recording) = (clock(view.frame.tick), playing.live.recorder.is_some());
    let (state, color) =
        if is_recording { ("Recording", DANGER) } else { ("Not recording", FAINT) };
    Card::hud("keys", Align2::RIGHT_BOTTOM, [8.0, 8.0]).show(&egui, |ui| {
        text(ui, format!("{state}  {time}"), 11.5, color);
        editor.inspect(|_| text(ui, "F5 back to the editor", 11.5, EMBER));
        let more = if is_cramped(&egui) { "" } else { "{help} help   {panel} plugins   " };
        note(ui, names.fill(&format!("{more}{{menu}} menu")));
    });
    let needs_click = capture.wants_mouse && (!capture.is_captured || is_capture_refused());
    let hint = match playing.rewind {
        Some(_) => return,
        None if let Some(limit) = playing.live.limit_reached() => {
            names.fill(&format!("Time stops here, since {limit}. {{rewind}} rewinds"))
        }
        None if playing.script.is_some() => {
            names.fill("A script is playing. {rewind} rewinds and takes over")
        }
        None if needs_click => "Click to look around with the mouse".into(),
        None => return,
    };
    Card::hud("hint", Align2::CENTER_BOTTOM, [0.0, 62.0])
        .tight()
        .show(&egui, |ui| text(ui, hint, 17.0, WATER));
}
