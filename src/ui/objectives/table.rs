//! The table of objectives.

use super::words::ObjectiveWords;
use super::{keep_houses, survive};
use crate::frame::{Frame, Objective, ObjectiveKind};

/// Each of a frame's objectives, with its words.
pub fn words_of(frame: &Frame) -> impl Iterator<Item = (Objective, ObjectiveWords)> {
    frame.objectives.iter().map(|&objective| {
        let words = match objective.kind {
            ObjectiveKind::Survive { until_tick, casualty } => {
                survive::words(frame, until_tick, casualty)
            }
            ObjectiveKind::KeepHouses { needed } => keep_houses::words(frame, needed),
        };
        (objective, words)
    })
}
