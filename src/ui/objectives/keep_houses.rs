//! The words and the editor's form for the objective of keeping enough houses standing.

use bevy_egui::egui::Ui;

use super::words::ObjectiveWords;
use crate::frame::{Frame, HouseCount};
use crate::sim::Goal;
use crate::ui::widgets::fields::{number, rows};
use crate::ui::widgets::{DANGER, EMBER, TEXT, note};

pub(super) fn words(frame: &Frame, needed: u32) -> ObjectiveWords {
    let HouseCount { standing, at_start, .. } = frame.houses;
    let [spare, spare_at_start] = [standing, at_start].map(|count| count.saturating_sub(needed));
    ObjectiveWords {
        briefing: format!("Keep {needed} of {at_start} houses."),
        hud: format!("Houses {standing} (keep {needed})"),
        hud_color: match spare {
            _ if standing == at_start => TEXT,
            few if few <= spare_at_start / 4 => DANGER,
            _ => EMBER,
        },
        debrief: format!("Houses standing: {standing} of {at_start}."),
        failure: "Too many houses have burnt",
        advice: "Watch where the fire got through, and be there before it.",
        forecast: "with too few left",
        ..ObjectiveWords::default()
    }
}

pub(super) fn form(ui: &mut Ui, goal: &mut Goal, houses: usize) {
    rows(ui, "houses", |ui| number(ui, "Houses to keep", &mut goal.houses_percent, "%", 1.0));
    note(ui, format!("That is {} of {houses}.", goal.houses_needed(houses)));
}
