//! One lesson for each tool, passed by doing it.

use super::{Pressed, Prompt};
use crate::play::{Deed, Director, Mode, Playing, Settings};
use crate::sim::{ActorKind, Frame, Tool};
use crate::ui::menus::start_mission;
use crate::view::Shown;

/// A lesson's words, in which `{}` stands for the keys of its deeds, and the ticks of practice
/// that finish it.
const LESSONS: [(&str, &[Deed], u64); 7] = [
    (
        "Look around with the mouse, and walk with {}.",
        &[Deed::Forward, Deed::Left, Deed::Back, Deed::Right],
        50,
    ),
    (
        "Press {} for the torch. Hold the left button to set the grass in the dotted ring alight.",
        &[Deed::Torch],
        45,
    ),
    (
        "Press {} for water, and hold the left button to spray the flames. It runs out; wells and ponds refill it.",
        &[Deed::Water],
        80,
    ),
    (
        "Press {} for the shovel, and hold the left button to dig. Fire cannot cross the bare strip.",
        &[Deed::Shovel],
        50,
    ),
    (
        "Press {} for your hands. Walk up to a crate or the red oil barrel, and hold the left button to carry it.",
        &[Deed::Hand],
        50,
    ),
    (
        "Now undo it. Hold {} and watch the fire unburn; let go to play on from there.",
        &[Deed::Rewind],
        90,
    ),
    (
        "That is all of it. Burnt ground cannot burn twice, so a fire of your own can stop a bigger one.",
        &[],
        u64::MAX,
    ),
];

#[derive(Default)]
pub(super) struct Tutorial {
    lesson: usize,
    practice_ticks: u64,
    last_tick: u64,
}

impl Tutorial {
    fn is_last(&self) -> bool {
        self.lesson + 1 == LESSONS.len()
    }

    pub fn prompt(&self, settings: &Settings) -> Prompt {
        let (words, deeds, _) = LESSONS[self.lesson];
        Prompt {
            title: format!("Step {} of {}", self.lesson + 1, LESSONS.len()),
            words: words.replace("{}", &settings.key_names(deeds, " ")),
            keys: if self.is_last() {
                "Enter: go and save the village"
            } else {
                "Enter: skip this step     Backspace: skip the tutorial"
            },
        }
    }

    pub fn advance(
        &mut self,
        pressed: Pressed,
        shown: &Shown,
        director: &mut Director,
        settings: &Settings,
    ) {
        let elapsed =
            std::mem::replace(&mut self.last_tick, shown.frame.tick).abs_diff(shown.frame.tick);
        if let Mode::Playing(playing) = &director.mode
            && is_practising(self.lesson, shown, playing)
        {
            self.practice_ticks += elapsed;
        }
        if pressed.other || (pressed.next && self.is_last()) {
            start_mission(director, settings);
        } else if pressed.next || self.practice_ticks >= LESSONS[self.lesson].2 {
            (self.lesson, self.practice_ticks) = (self.lesson + 1, 0);
        }
    }
}

fn is_practising(lesson: usize, shown: &Shown, playing: &Playing) -> bool {
    let Frame { gauges, actors, .. } = &*shown.frame;
    let uses = |tool: Tool| gauges.tool() == tool && gauges.is_using != 0;
    match lesson {
        0 => (gauges.feet() - shown.previous.gauges.feet()).length() > 0.02,
        1 => gauges.cells_burnt > 0,
        2 => uses(Tool::Water),
        3 => uses(Tool::Shovel),
        4 => {
            uses(Tool::Hand)
                && actors.iter().any(|actor| {
                    actor.kind() != ActorKind::Ember
                        && shown.previous.actor(actor.id) != Some(actor)
                })
        }
        _ => playing.rewind_speed().is_some(),
    }
}
