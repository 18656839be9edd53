//! The words and the editor's form for the objective of living until the rain.

use bevy_egui::egui::Ui;

use super::words::ObjectiveWords;
use crate::frame::{Casualty, Frame};
use crate::sim::Goal;
use crate::ui::widgets::fields::{number, rows};
use crate::ui::widgets::{WATER, clock, note, time_to_rain};

pub(super) fn words(
    frame: &Frame,
    is_met: bool,
    until_tick: u64,
    casualty: Option<Casualty>,
) -> ObjectiveWords {
    let everyone = if frame.villagers.at_start > 0 { ", with everyone alive" } else { "" };
    let (failure, advice) = match casualty {
        Some(Casualty::Villager) => (
            "A villager has died",
            "They run only when fire is near, and it can close their way. Send them early, or keep a way open.",
        ),
        _ => (
            "The heat was too much",
            "Stay on roads or on burnt ground, and keep out of the wind's path.",
        ),
    };
    ObjectiveWords {
        briefing: match is_met {
            true => format!("Finish within {}{everyone}.", clock(until_tick)),
            false => format!("Hold out for {}, until the rain{everyone}.", clock(until_tick)),
        },
        hud: time_to_rain(frame).unwrap_or_default(),
        hud_color: WATER,
        debrief: format!("Time: {}.", clock(frame.tick.min(until_tick))),
        failure,
        advice,
        forecast: "when a villager dies",
        ..ObjectiveWords::default()
    }
}

pub(super) fn form(ui: &mut Ui, goal: &mut Goal) {
    rows(ui, "survive", |ui| number(ui, "Rain after", &mut goal.rain_at, " s", 1.0));
    note(ui, "Every villager must live.");
}
