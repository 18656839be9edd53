//! The form for the objectives that a goal may add, and for the weights of its score.

use bevy_egui::egui::Ui;

use crate::editor::{Change, Editor, EditorTool, Mark};
use crate::files::toml_file::Within;
use crate::sim::{Contain, Evacuate, Goal, KeepRoad, PlannedBurn, Protect};
use crate::ui::widgets::fields::{maybe, number, optional, rows};
use crate::ui::widgets::{note, toggle};

/// The mark that the pointer sets, if it sets one.
pub(super) fn mark_in_hand(editor: &Editor) -> Option<Mark> {
    (editor.tool == EditorTool::Mark).then_some(editor.options.mark)
}

/// Hands the pointer a mark to set, or takes it away, if that has changed.
pub(super) fn take_mark(editor: &mut Editor, mark: Option<Mark>) {
    if mark != mark_in_hand(editor) {
        editor.options.mark = mark.unwrap_or(editor.options.mark);
        editor.choose(if mark.is_some() { EditorTool::Mark } else { EditorTool::Select });
    }
}

/// A row with the button that takes up a mark.
pub(super) fn mark_row(ui: &mut Ui, words: &str, mark: Mark, in_hand: &mut Option<Mark>) {
    ui.label("Where");
    if toggle(ui, words, *in_hand == Some(mark)) {
        *in_hand = (*in_hand != Some(mark)).then_some(mark);
    }
    ui.end_row();
}

pub(super) fn show(ui: &mut Ui, editor: &mut Editor) {
    let (mut settings, mut in_hand) = (editor.document.settings().clone(), mark_in_hand(editor));
    let (x, z, is_generated) =
        (settings.player.start.x, settings.player.start.z, settings.world.landscape.is_none());
    let Some(goal) = &mut settings.objectives.goal else {
        return note(ui, "Objectives belong to a goal. Turn that on under Level and goal.");
    };
    // Each starts at the player's own place, and the pointer is ready to move it.
    let (hand, rain_at) = (&mut in_hand, goal.rain_at.0);
    let burn = maybe(
        ui,
        "Burn a strip",
        &mut goal.burn,
        || PlannedBurn { points: vec![[x, z]], ..Default::default() },
        |ui, burn| {
            mark_row(ui, "Draw the strip", Mark::Burn, hand);
            number(ui, "Width", &mut burn.width, " m", 1.0);
            number(ui, "At least", &mut burn.percent, "%", 1.0);
            optional(ui, "Within", &mut burn.by, rain_at, " s", 1.0);
        },
    );
    if let Some(burn) = &mut goal.burn {
        maybe(
            ui,
            "And little outside it",
            &mut burn.hectares_outside,
            || Within(0.3),
            |ui, most| number(ui, "At most", most, " ha", 0.01),
        );
    }
    if is_generated {
        maybe(ui, "Contain the fire", &mut goal.contain, Contain::default, |ui, it| {
            number(ui, "Hold it for", &mut it.seconds, " s", 1.0)
        });
    }
    let shelter = maybe(
        ui,
        "Bring everyone to shelter",
        &mut goal.evacuate,
        || Evacuate { x, z, radius: None },
        |ui, it| {
            mark_row(ui, "Click the shelter", Mark::Shelter, hand);
            optional(ui, "Radius", &mut it.radius, Evacuate::USUAL_RADIUS_METRES, " m", 1.0);
        },
    );
    let road = maybe(
        ui,
        "Keep a road open",
        &mut goal.road,
        || KeepRoad { points: vec![[x, z]], ..Default::default() },
        |ui, road| {
            mark_row(ui, "Draw the road", Mark::Road, hand);
            number(ui, "Width", &mut road.width, " m", 1.0);
            number(ui, "Closed, at most", &mut road.seconds, " s", 1.0);
        },
    );
    let house = maybe(
        ui,
        "Protect one house",
        &mut goal.protect,
        || Protect { x, z },
        |ui, _| mark_row(ui, "Click the house", Mark::House, hand),
    );
    ui.checkbox(&mut goal.wait_for_rain, "Play until the rain, even if done");
    ui.separator();
    score(ui, goal);
    editor.change(Change::settings(settings));
    let new =
        [(burn, Mark::Burn), (shelter, Mark::Shelter), (road, Mark::Road), (house, Mark::House)];
    take_mark(
        editor,
        new.into_iter().find_map(|(is_new, mark)| is_new.then_some(mark)).or(in_hand),
    );
}

fn score(ui: &mut Ui, goal: &mut Goal) {
    note(ui, "The points of a win:");
    rows(ui, "score", |ui| {
        optional(
            ui,
            "Each house",
            &mut goal.points_per_house,
            Goal::USUAL_POINTS_PER_HOUSE,
            "",
            1.0,
        );
        optional(
            ui,
            "If no land burns",
            &mut goal.points_for_land,
            Goal::USUAL_POINTS_FOR_LAND,
            "",
            10.0,
        );
        optional(
            ui,
            "One fewer for",
            &mut goal.square_metres_per_point,
            Goal::USUAL_SQUARE_METRES_PER_POINT,
            " m² burnt",
            1.0,
        );
    });
}
