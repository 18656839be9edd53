//! One place for each plugin, where its switch makes a plain difference.

use std::f32::consts::{PI, TAU};

use bevy::prelude::vec2;

use super::{Pressed, Prompt};
use crate::fire::Cell;
use crate::play::{Controls, Director};
use crate::sim::{Command, Switch, Tool};
use crate::ui::panel_figures::Figures;
use crate::view::Shown;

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
        words: "Light a fire, note the wind's gusts and the embers, and rewind: they come again exactly. Switched off, each try differs.",
    },
    Stop {
        switch: Switch::ShLighting,
        place: Cell::new(16, 28),
        heading_degrees: 0.0,
        minute: 21 * 60,
        words: "Every lantern and window here is a light. Switched off, only the nearest three are left.",
    },
    Stop {
        switch: Switch::Occlusion,
        place: Cell::new(0, 60),
        heading_degrees: 8.0,
        minute: 18 * 60,
        words: "These houses hide most of the world. Switched off, the picture is the same but the frame is slower.",
    },
    Stop {
        switch: Switch::Streaming,
        place: Cell::new(40_000, 0),
        heading_degrees: 0.0,
        minute: 18 * 60,
        words: "The disk is slowed here, and each flip takes you somewhere new. On, the ground at your feet loads first. Off, it comes in turn, from the far west.",
    },
];

#[derive(Default)]
pub(super) struct Tour {
    stop: usize,
    has_arrived: bool,
}

impl Tour {
    fn is_last(&self) -> bool {
        self.stop + 1 == STOPS.len()
    }

    /// What this stop adds to each load.
    pub fn disk_millis(&self) -> u64 {
        if STOPS[self.stop].switch == Switch::Streaming { SLOW_DISK_MILLIS } else { 0 }
    }

    pub fn prompt(&self, shown: &Shown, director: &Director, figures: &mut Figures) -> Prompt {
        let Stop { switch, words, .. } = STOPS[self.stop];
        let state = if shown.switches.is_on(switch) { "on" } else { "OFF" };
        Prompt {
            title: format!(
                "Stop {} of {}: {} is {state}",
                self.stop + 1,
                STOPS.len(),
                switch.name()
            ),
            words: format!(
                "{words}\n{}. {}",
                figures.line(switch, shown, director),
                figures.frame(director)
            ),
            keys: if self.is_last() {
                "Backspace: flip the switch     Enter: end the tour"
            } else {
                "Backspace: flip the switch     Enter: next stop"
            },
        }
    }

    /// Returns whether the tour has ended.
    pub fn advance(&mut self, pressed: Pressed, shown: &Shown, controls: &mut Controls) -> bool {
        let stop = &STOPS[self.stop];
        if !self.has_arrived || (pressed.other && stop.switch == Switch::Streaming) {
            let further = if self.has_arrived { shown.frame.gauges.travels * 1000 } else { 0 };
            go_to(stop, stop.place.offset(0, further), shown, controls);
        }
        if pressed.other || pressed.next {
            let is_on = pressed.next || !shown.switches.is_on(stop.switch);
            controls.order(Command::Switch(stop.switch, is_on));
        }
        if pressed.next && self.is_last() {
            // It leaves the player on dry grass, with the torch.
            go_to(&STOPS[1], STOPS[1].place, shown, controls);
            return true;
        }
        *self = Self { stop: self.stop + usize::from(pressed.next), has_arrived: !pressed.next };
        false
    }
}

fn go_to(stop: &Stop, place: Cell, shown: &Shown, controls: &mut Controls) {
    let turn = (stop.heading_degrees.to_radians() - shown.eye.look.x + PI).rem_euclid(TAU) - PI;
    controls.look += vec2(turn, -shown.eye.look.y);
    controls.order(Command::Travel(place));
    controls.order(Command::MinuteOfDay(stop.minute));
    controls.order(Command::Tool(Tool::Torch));
}
