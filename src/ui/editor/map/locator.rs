//! Says where the pointer is in metres and in degrees, and goes to a place that is typed.

use bevy::prelude::*;
use bevy_egui::egui::{Align2, Key, TextEdit};

use crate::editor::{Editor, metres_of, parse_place};
use crate::files::printable;
use crate::position::WorldPosition;
use crate::ui::context::Egui;
use crate::ui::editor::menu_bar::BELOW_BAR;
use crate::ui::widgets::{Card, EMBER, text};

#[derive(Default)]
pub struct Typed {
    place: String,
    refusal: Option<String>,
}

pub fn pointer_words(editor: &Editor) -> Option<String> {
    let ground = editor.camera.ground_at(editor.document.store(), editor.pointer?)?;
    let (at, height) = (metres_of(ground), (ground - WorldPosition::ZERO).y);
    let survey = editor.document.settings().world.ground.as_ref().map(|ground| &ground.survey);
    let degrees =
        survey.filter(|survey| survey.contains(at)).and_then(|survey| survey.degrees_at(at));
    let degrees = degrees.map_or(String::new(), |degrees| {
        format!(", longitude {:.5}, latitude {:.5}", degrees.x, degrees.y)
    });
    Some(format!("x {:.0} m, z {:.0} m, height {height:.0} m{degrees}", at.x, at.y))
}

pub fn show_locator(egui: Res<Egui>, mut editor: ResMut<Editor>, mut typed: Local<Typed>) {
    if editor.camera.map.is_none() {
        return;
    }
    Card::menu("locator", Align2::CENTER_TOP, [0.0, BELOW_BAR], 250.0).tight().show(&egui, |ui| {
        let ground = editor.document.settings().world.ground.clone();
        let survey = ground.as_ref().map(|ground| &ground.survey);
        let hint = if survey.is_some_and(|survey| survey.degrees.is_some()) {
            "longitude, latitude"
        } else {
            "x, z"
        };
        let row = ui.horizontal(|ui| {
            let field = ui.add(
                TextEdit::singleline(&mut typed.place)
                    .hint_text(hint)
                    .char_limit(60)
                    .desired_width(180.0),
            );
            ui.button("Go to").clicked()
                || field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        });
        if row.inner {
            typed.refusal = parse_place(&typed.place, survey).map(|at| editor.look_at(at)).err();
        }
        typed.refusal.iter().for_each(|cause| text(ui, printable(cause), 12.5, EMBER));
    });
}
