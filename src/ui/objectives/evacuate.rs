//! The words for the objective of getting every villager to a place.

use super::words::ObjectiveWords;
use crate::fire::Cell;
use crate::ui::widgets::{EMBER, SAFE};

pub(super) fn words(place: Cell, arrived: u32, needed: u32) -> ObjectiveWords {
    ObjectiveWords {
        briefing: "Bring everyone to the shelter.".into(),
        hud: format!("At the shelter {arrived} of {needed}"),
        hud_color: if arrived == needed { SAFE } else { EMBER },
        debrief: format!("At the shelter: {arrived} of {needed}."),
        success: Some("Everyone is safe"),
        place: Some((place, "Shelter")),
        failure: "Not everyone reached the shelter",
        advice: "People stay at home until fire is almost on them. Send them, or lead them there.",
        forecast: "with people still out",
    }
}
