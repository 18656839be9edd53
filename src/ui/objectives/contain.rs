//! The words for the objective of containing the fire.

use super::words::ObjectiveWords;
use crate::frame::TICKS_PER_SECOND;
use crate::ui::widgets::{EMBER, GOLD, SAFE};

pub(super) fn words(
    is_met: bool,
    ticks_to_hold: Option<u64>,
    fires_to_come: u32,
) -> ObjectiveWords {
    let (hud, hud_color) = match (ticks_to_hold, fires_to_come) {
        _ if is_met => ("Contained".into(), SAFE),
        (Some(left), 0) => (format!("Contained in {} s", left.div_ceil(TICKS_PER_SECOND)), SAFE),
        (Some(_), 1) => ("Held so far, with one more fire to come".into(), GOLD),
        (Some(_), more) => (format!("Held so far, with {more} more fires to come"), GOLD),
        (None, _) => ("Contain the fire".into(), EMBER),
    };
    ObjectiveWords {
        briefing: "Put out every fire, or shut it inside a closed line.".into(),
        hud,
        hud_color,
        debrief: format!("The fire was {}contained.", if is_met { "" } else { "not " }),
        success: Some("The fire is contained"),
        ..ObjectiveWords::default()
    }
}
