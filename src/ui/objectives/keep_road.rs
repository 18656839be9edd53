//! The words for the objective of keeping a road open.

use super::words::ObjectiveWords;
use crate::frame::TICKS_PER_SECOND;
use crate::ui::widgets::{DANGER, TEXT};

pub(super) fn words(is_closed: bool, closed_ticks: u64, max_ticks: u64) -> ObjectiveWords {
    let [closed, most] = [closed_ticks, max_ticks].map(|ticks| ticks / TICKS_PER_SECOND);
    ObjectiveWords {
        briefing: format!("Keep the road open: flames may close it for {most} seconds in all."),
        hud: match is_closed {
            true => format!("Road closed! {} s left", most.saturating_sub(closed)),
            false => "Road open".into(),
        },
        hud_color: if is_closed { DANGER } else { TEXT },
        debrief: format!("The road was closed for {closed} s."),
        failure: "The road is cut",
        advice: "Flames on either verge close it. Stop them short of it, or soak the grass beside it.",
        forecast: "when the road is cut",
        ..ObjectiveWords::default()
    }
}
