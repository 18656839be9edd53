//! The words for the objective of keeping one house standing.

use super::words::ObjectiveWords;
use crate::fire::Cell;
use crate::ui::widgets::{DANGER, TEXT};

pub(super) fn words(stands: bool, place: Cell, is_alight: bool) -> ObjectiveWords {
    let state = match (stands, is_alight) {
        (false, _) => "is lost",
        (true, true) => "is alight",
        (true, false) => "stands",
    };
    ObjectiveWords {
        briefing: "The marked house must not fall.".into(),
        hud: format!("The marked house {state}"),
        hud_color: if stands && !is_alight { TEXT } else { DANGER },
        debrief: format!("The marked house {state}."),
        place: Some((place, "Protect")),
        failure: "The marked house is lost",
        advice: "Soak its roof before the embers fall, and its neighbours if they catch.",
        forecast: "when the marked house falls",
        ..ObjectiveWords::default()
    }
}
