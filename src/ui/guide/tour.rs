//! The tour of the six plugins. It takes the player to one place for each, where flipping its
//! switch makes a visible difference.

use std::f32::consts::{PI, TAU};

use bevy::prelude::{Commands, ResMut, Resource, vec2};
use bevy_egui::egui::Align2;

use super::card::GuideCard;
use crate::fire::Cell;
use crate::frame::{Switch, Tool};
use crate::play::{ButtonNames, Controls, Notices};
use crate::sim::Command;
use crate::ui::panel::Statistics;
use crate::ui::widgets::Card;
use crate::view::{StreamingBudget, ViewState};

/// At the stop for streaming, each load is delayed this long, so that their order can be seen.
const SLOW_DISK_MILLIS: u64 = 20;

struct Stop {
    switch: Switch,
    place: Cell,
    heading_degrees: f32,
    minute: u16,
    words: &'static str,
}

const STOPS: [Stop; 6] = [
    Stop {
        switch: Switch::FixedPoint,
        place: Cell::new(9_000_000, 9_000_000),
        heading_degrees: 0.0,
        minute: 18 * 60,
        words: "You are 12,700 km from zero, where a float moves in whole metres. Switch off, walk, and watch the world shake apart.",
    },
    Stop {
        switch: Switch::Fire,
        place: Cell::new(-30, 96),
        heading_degrees: 90.0,
        minute: 19 * 60,
        words: "Light the grass with the torch, and see the wind draw it into an ellipse. Switched off, it freezes.",
    },
    Stop {
        switch: Switch::ReversibleRng,
        place: Cell::new(90, 60),
        heading_degrees: 90.0,
        minute: 19 * 60,
        words: "Light a line of fire, and wait for embers to fall. Then rewind a little: they fall in the same places again. Switched off, each try differs.",
    },
    Stop {
        switch: Switch::ShLighting,
        place: Cell::new(0, 44),
        heading_degrees: 5.0,
        minute: 21 * 60,
        words: "Every lantern and window here is a light. Switched off, only the nearest three are left.",
    },
    Stop {
        switch: Switch::Occlusion,
        place: Cell::new(0, 60),
        heading_degrees: 8.0,
        minute: 18 * 60,
        words: "Walk about, and watch the map: what these houses hide is never drawn. Switched off, all of it is drawn, for the same picture.",
    },
    Stop {
        switch: Switch::Streaming,
        place: Cell::new(40_000, 0),
        heading_degrees: 0.0,
        minute: 18 * 60,
        words: "The disk is slowed here, and each flip takes you somewhere new. On, the ground at your feet loads first. Off, it comes in turn, from the far west.",
    },
];

const FAREWELL: &str =
    "That was the tour. This is the sandbox; {panel} opens every switch, and travel.";

#[derive(Resource, Default)]
pub struct Tour {
    stop: usize,
    has_arrived: bool,
}

pub(super) fn show(
    mut commands: Commands,
    card: GuideCard,
    names: ButtonNames,
    mut stats: Statistics,
    mut tour: ResMut<Tour>,
    mut controls: ResMut<Controls>,
    mut notices: ResMut<Notices>,
) {
    let (stop @ &Stop { switch, words, .. }, number) = (&STOPS[tour.stop], tour.stop + 1);
    let (is_on, is_last) = (stats.view.switches.is_on(switch), number == STOPS.len());
    let state = if is_on { "on" } else { "OFF" };
    let title = format!("Stop {number} of {}: {} is {state}", STOPS.len(), switch.name());
    let words = format!("{words}\n{}. {}", stats.line(switch), stats.frame());
    let enter = if is_last { "end the tour" } else { "next stop" };
    let [next, flips] =
        card.show(Some(title), words, &format!("Backspace: flip the switch     Enter: {enter}"));

    if matches!(switch, Switch::Occlusion | Switch::ReversibleRng) {
        Card::hud("sight", Align2::LEFT_TOP, [8.0, 8.0]).show(&card.egui, |ui| match switch {
            Switch::Occlusion => stats.culling.show(ui),
            _ => stats.embers.show(ui),
        });
    }
    if switch == Switch::Streaming && !tour.has_arrived {
        stats.budget.disk_millis = SLOW_DISK_MILLIS;
    }
    let view = &stats.view;
    if !tour.has_arrived || (flips && switch == Switch::Streaming) {
        let further =
            if tour.has_arrived { i64::from(view.frame.player.travels) * 1000 } else { 0 };
        go_to(stop, stop.place.offset(0, further), view, &mut controls);
    }
    if flips || next {
        controls.queue(Command::Switch(switch, next || !is_on));
    }
    if next && is_last {
        // It leaves the player on dry grass, with the torch.
        go_to(&STOPS[1], STOPS[1].place, view, &mut controls);
        notices.info(names.fill(FAREWELL));
        return commands.remove_resource::<Tour>();
    }
    *tour = Tour { stop: tour.stop + usize::from(next), has_arrived: !next };
}

pub(super) fn restore_disk(mut budget: ResMut<StreamingBudget>) {
    budget.disk_millis = 0;
}

fn go_to(stop: &Stop, place: Cell, view: &ViewState, controls: &mut Controls) {
    let turn = (stop.heading_degrees.to_radians() - view.eye.look.x + PI).rem_euclid(TAU) - PI;
    controls.look += vec2(turn, -view.eye.look.y);
    controls.queue(Command::Travel(place));
    controls.queue(Command::MinuteOfDay(stop.minute));
    controls.queue(Command::Tool(Tool::Torch));
    // Embers need a strong wind.
    let centimetres_per_second = if stop.switch == Switch::ReversibleRng { 700 } else { 200 };
    controls.queue(Command::Wind { centimetres_per_second, toward_degrees: 90 });
}
