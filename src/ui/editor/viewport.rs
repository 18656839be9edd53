//! The pointer and the keys, where no card takes them.
//!
//! Events are taken one by one, each at its own place, since a slow frame can hold a whole drag.

use bevy::prelude::*;
use bevy_egui::egui::{self, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2};

use super::menu_bar::save;
use super::toolbox::TOOLS;
use crate::editor::{Editor, Motion, Pointer, Tool};
use crate::ui::context::Egui;

const RADIANS_PER_POINT: f32 = 0.005;
const POINTS_PER_NOTCH: f32 = 50.0;
/// The seconds of flight that dragging the whole height of the window is worth.
const PAN_SECONDS: f32 = 1.6;

/// The button that is moving the camera, and where the pointer last was.
#[derive(Default)]
pub(super) struct Steering(Option<(PointerButton, Pos2)>);

pub(super) fn take_input(
    mut commands: Commands,
    egui: Res<Egui>,
    keys: Res<ButtonInput<KeyCode>>,
    editor: ResMut<Editor>,
    mut steering: Local<Steering>,
) {
    let (editor, window) = (editor.into_inner(), egui.content_rect());
    let (events, latest, held) =
        egui.input(|input| (input.events.clone(), input.pointer.latest_pos(), input.modifiers));
    let screen = |at: Pos2| {
        Vec2::from(<[f32; 2]>::from((at - window.center()) / window.size())) * vec2(2.0, -2.0)
    };
    let pointer =
        |at: Pos2, keys: Modifiers| Pointer { screen: screen(at), is_shifted: keys.shift };
    let is_in_world = |at: &Pos2| {
        egui.layer_id_at(*at).is_none_or(|layer| layer.order == egui::Order::Background)
    };
    // A click that closes a list is spent on that.
    let is_free = !egui::Popup::is_any_open(&egui) && editor.file.conflict.is_none();
    // Egui is told only of the modifiers that are still down at the end of a frame.
    let with_tapped = |mut held: Modifiers| {
        use KeyCode::*;
        held.command |= keys.any_just_released([ControlLeft, ControlRight, SuperLeft, SuperRight]);
        held.shift |= keys.any_just_released([ShiftLeft, ShiftRight]);
        held
    };
    for event in events {
        match event {
            Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed: false,
                modifiers,
            } => editor.release(pointer(pos, with_tapped(modifiers))),
            Event::PointerButton { pressed: false, .. } => steering.0 = None,
            Event::PointerButton { pos, button, modifiers, .. } => match button {
                _ if !is_in_world(&pos) || !is_free => editor.interrupt(),
                PointerButton::Primary => editor.press(pointer(pos, with_tapped(modifiers))),
                _ => steering.0 = Some((button, pos)),
            },
            Event::PointerMoved(at) => {
                editor.trace(screen(at));
                let Some((button, last)) = &mut steering.0 else { continue };
                let moved = at - std::mem::replace(last, at);
                match button {
                    PointerButton::Secondary => {
                        editor.view.eye.turn(vec2(moved.x, -moved.y) * RADIANS_PER_POINT)
                    }
                    _ => editor.view.fly(
                        editor.document.store(),
                        vec3(moved.x, 0.0, moved.y) * -PAN_SECONDS / window.height(),
                    ),
                }
            }
            Event::MouseWheel { unit, delta, .. } => {
                let notches = if unit == MouseWheelUnit::Point {
                    delta.y / POINTS_PER_NOTCH
                } else {
                    delta.y
                };
                latest
                    .filter(is_in_world)
                    .inspect(|at| editor.view.zoom(editor.document.store(), screen(*at), notches));
            }
            Event::Key { key, physical_key, pressed: true, modifiers, .. }
                if is_free && !egui.text_edit_focused() =>
            {
                shortcut(&mut commands, editor, (key, physical_key), with_tapped(modifiers));
            }
            _ => {}
        }
    }
    latest.inspect(|at| editor.drag(pointer(*at, held)));
    editor.pointer = latest.filter(|at| editor.is_dragging() || is_in_world(at)).map(screen);
}

/// Letters go by what is printed on them, and the row of digits by its places.
fn shortcut(
    commands: &mut Commands,
    editor: &mut Editor,
    (key, place): (Key, Option<Key>),
    held: Modifiers,
) {
    match (key, held.command) {
        (Key::Z, true) if held.shift => editor.redo(),
        (Key::Z, true) => editor.undo(),
        (Key::Y, true) => editor.redo(),
        (Key::S, true) => commands.queue(save),
        (Key::D, true) => editor.duplicate(),
        (_, true) => {}
        (Key::Delete | Key::Backspace, _) => editor.delete(),
        (Key::R, _) => {
            editor.nudge(Motion { degrees: if held.shift { -15.0 } else { 15.0 }, ..Motion::NONE })
        }
        (Key::Escape, _) if editor.tool == Tool::Select => editor.selection.clear(),
        (Key::Escape, _) => editor.choose(Tool::Select),
        _ => TOOLS
            .iter()
            .filter(|row| row.key == place.unwrap_or(key))
            .for_each(|row| editor.choose(row.tool)),
    }
}

/// All that one drag of a field or one spell of typing does is one step to undo.
pub(super) fn end_step(egui: Res<Egui>, mut editor: ResMut<Editor>) {
    if !editor.is_dragging()
        && !egui.input(|input| input.pointer.any_down())
        && !egui.text_edit_focused()
    {
        editor.document.end_step();
    }
}
