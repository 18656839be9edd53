//! The tutorial and the tour: a card that says what to try next.

use std::f32::consts::{PI, TAU};

use bevy::prelude::{ButtonInput, KeyCode, Res, ResMut, Resource, Result, vec2};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, RichText};

use super::menus::start_mission;
use super::panel_figures::Figures;
use super::style::{Card, EMBER, note};
use crate::fire::Cell;
use crate::play::{Controls, Deed, Director, Mode, Playing, Settings};
use crate::sim::{ActorKind, Command, Frame, Switch, Tool};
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

#[derive(Clone, Copy, Default)]
enum Course {
    #[default]
    None,
    Tutorial {
        lesson: usize,
        practice: u64,
    },
    Tour {
        stop: usize,
        has_arrived: bool,
    },
}

#[derive(Resource, Default)]
pub(super) struct Guide {
    course: Course,
    /// The course ends with the session that it began in.
    session: u32,
    last_tick: u64,
    has_slowed_disk: bool,
}

impl Guide {
    pub fn start_tutorial(&mut self, director: &mut Director) {
        director.play("tutorial");
        *self = Self {
            course: Course::Tutorial { lesson: 0, practice: 0 },
            session: director.sessions,
            last_tick: 0,
            ..*self
        };
    }

    pub fn start_tour(&mut self, director: &mut Director) {
        director.play("sandbox");
        *self = Self {
            course: Course::Tour { stop: 0, has_arrived: false },
            session: director.sessions,
            last_tick: 0,
            ..*self
        };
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

fn go_to(stop: &Stop, place: Cell, shown: &Shown, controls: &mut Controls) {
    let turn = (stop.heading_degrees.to_radians() - shown.eye.look.x + PI).rem_euclid(TAU) - PI;
    controls.look += vec2(turn, -shown.eye.look.y);
    controls.order(Command::Travel(place));
    controls.order(Command::MinuteOfDay(stop.minute));
    controls.order(Command::Tool(Tool::Torch));
}

pub(super) fn show(
    mut contexts: EguiContexts,
    (keys, shown, settings): (Res<ButtonInput<KeyCode>>, Res<Shown>, Res<Settings>),
    (mut guide, mut director, mut controls): (ResMut<Guide>, ResMut<Director>, ResMut<Controls>),
    mut figures: Figures,
) -> Result {
    let is_slowed = guide.session == director.sessions
        && matches!(guide.course, Course::Tour { stop, .. } if STOPS[stop].switch == Switch::Streaming);
    if std::mem::replace(&mut guide.has_slowed_disk, is_slowed) != is_slowed {
        figures.slow_disk(if is_slowed { SLOW_DISK_MILLIS } else { 0 });
    }
    let Mode::Playing(playing) = &director.mode else { return Ok(()) };
    let context = &*contexts.ctx_mut()?;
    let elapsed =
        std::mem::replace(&mut guide.last_tick, shown.frame.tick).abs_diff(shown.frame.tick);
    let pressed = |code| {
        keys.just_pressed(code)
            && context.current_pass_index() == 0
            && !context.egui_wants_keyboard_input()
    };
    let (is_next, is_other) = (pressed(KeyCode::Enter), pressed(KeyCode::Backspace));
    let (anchor, inset) = if director.is_panel_open {
        (Align2::RIGHT_BOTTOM, [8.0, 64.0])
    } else {
        (Align2::CENTER_TOP, [0.0, 8.0])
    };
    let card = |title: String, words: &str, keys: &str| {
        Card::label("guide", anchor, inset).wide(420.0).show(context, |ui| {
            ui.label(RichText::new(title).color(EMBER));
            ui.add(egui::Label::new(RichText::new(words).size(16.0)).wrap());
            note(ui, keys);
        });
    };
    guide.course = match guide.course {
        _ if guide.session != director.sessions => Course::None,
        Course::None => Course::None,
        Course::Tutorial { lesson, practice } => {
            let ((words, deeds, needed), is_last) = (LESSONS[lesson], lesson + 1 == LESSONS.len());
            let names: Vec<String> =
                deeds.iter().map(|deed| settings.key(*deed).to_string()).collect();
            let footer = if is_last {
                "Enter: go and save the village"
            } else {
                "Enter: skip this step     Backspace: skip the tutorial"
            };
            card(
                format!("Step {} of {}", lesson + 1, LESSONS.len()),
                &words.replace("{}", &names.join(" ")),
                footer,
            );
            let practice = practice + elapsed * u64::from(is_practising(lesson, &shown, playing));
            if is_other || (is_last && is_next) {
                start_mission(&mut director, &settings);
            }
            if (is_next || practice >= needed) && !is_last {
                Course::Tutorial { lesson: lesson + 1, practice: 0 }
            } else {
                Course::Tutorial { lesson, practice }
            }
        }
        Course::Tour { stop: index, has_arrived } => {
            let (stop, is_last) = (&STOPS[index], index + 1 == STOPS.len());
            let is_on = shown.switches.is_on(stop.switch);
            let title = format!(
                "Stop {} of {}: {} is {}",
                index + 1,
                STOPS.len(),
                stop.switch.name(),
                if is_on { "on" } else { "OFF" }
            );
            let words = format!(
                "{}\n{}. {}",
                stop.words,
                figures.line(stop.switch, &shown, &director),
                figures.frame(&director)
            );
            card(
                title,
                &words,
                if is_last {
                    "Backspace: flip the switch     Enter: end the tour"
                } else {
                    "Backspace: flip the switch     Enter: next stop"
                },
            );
            if !has_arrived || (is_other && stop.switch == Switch::Streaming) {
                let further = if has_arrived { shown.frame.gauges.travels * 1000 } else { 0 };
                go_to(stop, stop.place.offset(0, further), &shown, &mut controls);
            }
            if is_other || is_next {
                controls.order(Command::Switch(stop.switch, is_next || !is_on));
            }
            if is_next && is_last {
                go_to(&STOPS[1], STOPS[1].place, &shown, &mut controls);
                director.tell(format!(
                    "That was the tour. This is the sandbox; {} opens every switch, and travel.",
                    settings.key(Deed::Panel)
                ));
                Course::None
            } else {
                Course::Tour { stop: index + usize::from(is_next), has_arrived: !is_next }
            }
        }
    };
    Ok(())
}
