//! Looks up the interface code for each kind of objective.

use bevy_egui::egui::Ui;

use super::words::ObjectiveWords;
use super::{keep_houses, survive};
use crate::frame::{Frame, Objective, ObjectiveKind};
use crate::sim::Goal;

pub fn words_for(frame: &Frame, objective: Objective) -> ObjectiveWords {
    match objective.kind {
        ObjectiveKind::Survive { until_tick, casualty } => {
            survive::words(frame, until_tick, casualty)
        }
        ObjectiveKind::KeepHouses { needed } => keep_houses::words(frame, needed),
    }
}

/// Each of a frame's objectives, with its words.
pub fn words_of(frame: &Frame) -> impl Iterator<Item = (Objective, ObjectiveWords)> {
    frame.objectives.iter().map(|&objective| (objective, words_for(frame, objective)))
}

/// The editor's fields for every objective, in a level with so many houses.
pub fn goal_form(ui: &mut Ui, goal: &mut Goal, houses: usize) {
    survive::form(ui, goal);
    keep_houses::form(ui, goal, houses);
}
