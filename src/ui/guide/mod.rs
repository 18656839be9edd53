//! The card that says what to try next, in the tutorial and on the tour.

mod tour;
mod tutorial;

use bevy::prelude::{ButtonInput, KeyCode, Res, ResMut, Resource, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, RichText};

use self::tour::Tour;
use self::tutorial::Tutorial;
use super::panel_figures::Figures;
use super::style::{Card, EMBER, note};
use crate::play::{Controls, Deed, Director, Settings};
use crate::view::Shown;

struct Prompt {
    title: String,
    words: String,
    keys: &'static str,
}

/// Enter and Backspace.
#[derive(Clone, Copy)]
struct Pressed {
    next: bool,
    other: bool,
}

enum Course {
    Tutorial(Tutorial),
    Tour(Tour),
}

#[derive(Resource, Default)]
pub(super) struct Guide {
    course: Option<Course>,
    /// The course ends with the session that it began in.
    session: u32,
    /// What the course last asked for. The panel's own slider is left alone until that changes.
    disk_millis: u64,
}

impl Guide {
    pub fn start_tutorial(&mut self, director: &mut Director) {
        director.play("tutorial");
        (self.course, self.session) =
            (Some(Course::Tutorial(Tutorial::default())), director.sessions);
    }

    pub fn start_tour(&mut self, director: &mut Director) {
        director.play("sandbox");
        (self.course, self.session) = (Some(Course::Tour(Tour::default())), director.sessions);
    }
}

pub(super) fn show(
    mut contexts: EguiContexts,
    (keys, shown, settings): (Res<ButtonInput<KeyCode>>, Res<Shown>, Res<Settings>),
    (guide, mut director, mut controls): (ResMut<Guide>, ResMut<Director>, ResMut<Controls>),
    mut figures: Figures,
) -> Result {
    let (guide, context) = (guide.into_inner(), &*contexts.ctx_mut()?);
    guide.course.take_if(|_| guide.session != director.sessions);
    let disk_millis =
        if let Some(Course::Tour(tour)) = &guide.course { tour.disk_millis() } else { 0 };
    if std::mem::replace(&mut guide.disk_millis, disk_millis) != disk_millis {
        figures.slow_disk(disk_millis);
    }

    let is_pressed = |code| {
        keys.just_pressed(code)
            && context.current_pass_index() == 0
            && !context.egui_wants_keyboard_input()
    };
    let pressed =
        Pressed { next: is_pressed(KeyCode::Enter), other: is_pressed(KeyCode::Backspace) };
    match &mut guide.course {
        Some(Course::Tutorial(tutorial)) => {
            draw(context, tutorial.prompt(&settings), &director);
            tutorial.advance(pressed, &shown, &mut director, &settings);
        }
        Some(Course::Tour(tour)) => {
            draw(context, tour.prompt(&shown, &director, &mut figures), &director);
            if tour.advance(pressed, &shown, &mut controls) {
                guide.course = None;
                let key = settings.key(Deed::Panel);
                director.tell(format!(
                    "That was the tour. This is the sandbox; {key} opens every switch, and travel."
                ));
            }
        }
        None => {}
    }
    Ok(())
}

fn draw(context: &egui::Context, prompt: Prompt, director: &Director) {
    let (anchor, inset) = if director.is_panel_open {
        (Align2::RIGHT_BOTTOM, [8.0, 64.0])
    } else {
        (Align2::CENTER_TOP, [0.0, 8.0])
    };
    Card::label("guide", anchor, inset).wide(420.0).show(context, |ui| {
        ui.label(RichText::new(prompt.title).color(EMBER));
        ui.add(egui::Label::new(RichText::new(prompt.words).size(16.0)).wrap());
        note(ui, prompt.keys);
    });
}
