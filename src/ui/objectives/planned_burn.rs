//! The words for the objective of burning a planned strip of land.

use super::words::ObjectiveWords;
use crate::frame::Frame;
use crate::ui::widgets::{EMBER, SAFE, clock, countdown};

pub(super) fn words(
    frame: &Frame,
    [percent, needed]: [u8; 2],
    by_tick: u64,
    outside: Option<[u64; 2]>,
) -> ObjectiveWords {
    let limit =
        outside.map_or(String::new(), |[_, most]| format!(", and under {most} m² outside it"));
    let strayed =
        outside.map_or(String::new(), |[burnt, most]| format!("   Outside {burnt} of {most} m²"));
    let (failure, advice) = match outside {
        Some([burnt, most]) if burnt > most => {
            ("The burn has escaped", "Dig round the strip before you light it.")
        }
        _ => (
            "The burn was not done in time",
            "Walk the whole strip with the torch. An echo can light one half.",
        ),
    };
    let (hud, hud_color) = match percent >= needed {
        true => ("Strip burnt".to_owned(), SAFE),
        false => {
            let left = countdown(by_tick.saturating_sub(frame.tick));
            (format!("Burn the strip: {percent}% of {needed}%, {left} left"), EMBER)
        }
    };
    ObjectiveWords {
        briefing: format!("Burn {needed}% of the marked strip by {}{limit}.", clock(by_tick)),
        hud: hud + &strayed,
        hud_color,
        debrief: format!("The strip: {percent}% burnt."),
        success: Some("The burn is done"),
        failure,
        advice,
        forecast: "when the burn fails",
        ..ObjectiveWords::default()
    }
}
