//! The form for a level's lessons: a row of numbers that chooses one, and its fields.

use bevy_egui::egui::{Button, TextEdit, Ui};
use strum::VariantArray;

use super::objective_form::{mark_in_hand, mark_row, take_mark};
use crate::editor::{Change, Editor, Mark};
use crate::files::toml_file::Within;
use crate::sim::{Lesson, LessonCondition, LessonGoal};
use crate::ui::widgets::fields::{maybe, number, one_of, optional, rows};
use crate::ui::widgets::{note, toggle};

pub(super) fn show(ui: &mut Ui, editor: &mut Editor) {
    let (mut settings, mut in_hand) = (editor.document.settings().clone(), mark_in_hand(editor));
    let (id, start, all) = (ui.id().with("lesson"), settings.player.start, &mut settings.lesson);
    let mut chosen =
        ui.data(|data| data.get_temp(id)).unwrap_or(0).min(all.len().saturating_sub(1));
    note(
        ui,
        "A lesson is a card that tells the player what to try. They show one at a time, in order.",
    );
    ui.horizontal_wrapped(|ui| {
        chosen = (0..all.len())
            .filter(|index| toggle(ui, &(index + 1).to_string(), *index == chosen))
            .last()
            .unwrap_or(chosen);
        if ui.button("Add a lesson").clicked() {
            chosen = all.len();
            all.push(Lesson { until: Some(LessonGoal::Water), ..Lesson::default() });
        }
    });
    if let Some(lesson) = all.get_mut(chosen) {
        ui.push_id(chosen, |ui| fields(ui, lesson, Mark::Lesson(chosen), &mut in_hand));
        if lesson.is_about_a_place() && lesson.x.is_none() {
            (lesson.x, lesson.z, in_hand) =
                (Some(start.x), Some(start.z), Some(Mark::Lesson(chosen)));
        }
        ui.horizontal(|ui| {
            if ui.add_enabled(chosen > 0, Button::new("Move earlier")).clicked() {
                all.swap(chosen, chosen - 1);
                chosen -= 1;
            }
            if ui.button("Delete").clicked() {
                all.remove(chosen);
            }
        });
    }
    ui.data_mut(|data| data.insert_temp(id, chosen));
    editor.change(Change::settings(settings));
    take_mark(editor, in_hand.filter(|mark| *mark == Mark::Lesson(chosen)));
}

fn fields(ui: &mut Ui, lesson: &mut Lesson, mark: Mark, in_hand: &mut Option<Mark>) {
    ui.add(
        TextEdit::multiline(&mut lesson.say)
            .desired_rows(3)
            .hint_text("What it says. {shovel} or {air} shows that button."),
    );
    let mut seconds = lesson.seconds;
    maybe(
        ui,
        "Passed by doing something",
        &mut lesson.until,
        || LessonGoal::Water,
        |ui, goal| {
            one_of(ui, "What", goal, LessonGoal::VARIANTS);
            optional(ui, "For", &mut seconds, 1, " s", 1.0);
        },
    );
    lesson.seconds = seconds;
    rows(ui, "lesson", |ui| {
        number(ui, "Shown from", &mut lesson.at, " s", 1.0);
        mark_row(ui, "Click a place", mark, in_hand);
    });
    if !lesson.is_about_a_place() && lesson.x.is_some() && ui.button("Point at no place").clicked()
    {
        (lesson.x, lesson.z) = (None, None);
    }
    let later = Within::nearest(lesson.at.0 + 30.0);
    maybe(
        ui,
        "Dropped at a time",
        &mut lesson.by,
        || later,
        |ui, by| number(ui, "At", by, " s", 1.0),
    );
    ui.collapsing("Conditions and rewinds", |ui| {
        note(ui, "It shows only while these are so:");
        ui.horizontal_wrapped(|ui| {
            for &condition in LessonCondition::VARIANTS {
                let is_on = lesson.when.contains(&condition);
                match toggle(ui, &format!("{condition:?}").to_lowercase(), is_on) {
                    true if is_on => lesson.when.retain(|other| *other != condition),
                    true => lesson.when.push(condition),
                    false => {}
                }
            }
        });
        maybe(
            ui,
            "A rewind stops at a time",
            &mut lesson.back_to,
            || Within(0.0),
            |ui, to| number(ui, "At", to, " s", 1.0),
        );
        maybe(
            ui,
            "Or before the card appeared",
            &mut lesson.back_by,
            || Within(20.0),
            |ui, by| number(ui, "By", by, " s", 1.0),
        );
    });
}
