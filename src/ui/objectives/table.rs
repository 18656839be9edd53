//! Looks up the interface code for each kind of objective.

use bevy_egui::egui::Ui;

use super::words::ObjectiveWords;
use super::{contain, evacuate, keep_houses, keep_road, planned_burn, protect, survive};
use crate::frame::{Frame, Objective, ObjectiveKind, ObjectiveState};
use crate::sim::Goal;

pub fn words_for(frame: &Frame, objective: Objective) -> ObjectiveWords {
    use ObjectiveKind::*;
    let is_met = objective.state == ObjectiveState::Met;
    match objective.kind {
        Survive { until_tick, casualty } => survive::words(frame, is_met, until_tick, casualty),
        KeepHouses { needed } => keep_houses::words(frame, needed),
        Contain { ticks_to_hold, fires_to_come } => {
            contain::words(is_met, ticks_to_hold, fires_to_come)
        }
        Evacuate { place, arrived, needed } => evacuate::words(place, arrived, needed),
        KeepRoad { closed_at, closed_ticks, max_ticks } => {
            keep_road::words(closed_at.is_some(), closed_ticks, max_ticks)
        }
        Protect { place, is_alight } => protect::words(is_met, place, is_alight),
        PlannedBurn { percent, needed_percent, by_tick, outside } => {
            planned_burn::words(frame, [percent, needed_percent], by_tick, outside)
        }
    }
}

/// Each of a frame's objectives, with its words.
pub fn words_of(frame: &Frame) -> impl Iterator<Item = (Objective, ObjectiveWords)> {
    frame.objectives.iter().map(|&objective| (objective, words_for(frame, objective)))
}

/// The editor's fields for the two objectives that every goal has, in a level with so many houses.
pub fn goal_form(ui: &mut Ui, goal: &mut Goal, houses: usize) {
    survive::form(ui, goal);
    keep_houses::form(ui, goal, houses);
}
