//! Passes the pointer and the keys to the editor's tools and camera, wherever no card takes them.
//!
//! Events are handled one by one, each at its own position, since a slow frame can hold a whole
//! drag.

use bevy::prelude::*;
use bevy_egui::egui::{self, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2};

use super::menu_bar::save;
use super::toolbox::{key_of, listed_tools};
use crate::editor::{Clipboard, Editor, EditorTool, Motion, Pointer};
use crate::play::launcher;
use crate::ui::context::Egui;

const RADIANS_PER_POINT: f32 = 0.005;
const POINTS_PER_NOTCH: f32 = 50.0;
/// Dragging across the whole height of the window moves the camera as far as flying for this long.
const PAN_SECONDS: f32 = 1.6;

/// The button that is moving the camera, and where the pointer last was.
#[derive(Default)]
pub(super) struct Steering(Option<(PointerButton, Pos2)>);

pub(super) fn take_input(
    mut commands: Commands,
    egui: Res<Egui>,
    keys: Res<ButtonInput<KeyCode>>,
    editor: ResMut<Editor>,
    mut clipboard: ResMut<Clipboard>,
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
    // A click that closes a drop-down list does nothing else.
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
            Event::PointerButton { pos, button, pressed: false, modifiers } => match button {
                PointerButton::Primary => editor.release(pointer(pos, with_tapped(modifiers))),
                _ => steering.0 = None,
            },
            Event::PointerButton { pos, button, modifiers, .. } => match button {
                _ if !is_in_world(&pos) || !is_free => editor.interrupt(),
                PointerButton::Primary => editor.press(pointer(pos, with_tapped(modifiers))),
                _ => steering.0 = Some((button, pos)),
            },
            Event::PointerMoved(at) => {
                editor.trace(screen(at));
                let Some((button, last)) = &mut steering.0 else { continue };
                let moved = at - std::mem::replace(last, at);
                if *button == PointerButton::Secondary && editor.camera.map.is_none() {
                    editor.camera.eye.turn(vec2(moved.x, -moved.y) * RADIANS_PER_POINT);
                } else {
                    let seconds = vec3(moved.x, 0.0, moved.y) * -PAN_SECONDS / window.height();
                    editor.camera.fly(editor.document.store(), seconds);
                }
            }
            Event::MouseWheel { unit, delta, .. } => {
                let per_notch = if unit == MouseWheelUnit::Point { POINTS_PER_NOTCH } else { 1.0 };
                if let Some(at) = latest.filter(is_in_world) {
                    editor.camera.zoom(editor.document.store(), screen(at), delta.y / per_notch);
                }
            }
            Event::Key { key, physical_key, pressed: true, modifiers, .. }
                if is_free && (!egui.text_edit_focused() || key == Key::S && modifiers.command) =>
            {
                let position = physical_key.unwrap_or(key);
                shortcut(
                    &mut commands,
                    editor,
                    &mut clipboard,
                    key,
                    position,
                    with_tapped(modifiers),
                );
            }
            _ => {}
        }
    }
    latest.inspect(|at| editor.drag(pointer(*at, held)));
    editor.pointer = latest.filter(|at| editor.is_dragging() || is_in_world(at)).map(screen);
}

/// Letters go by what is printed on the key, and the row of digits by its `position`.
fn shortcut(
    commands: &mut Commands,
    editor: &mut Editor,
    clipboard: &mut Clipboard,
    key: Key,
    position: Key,
    held: Modifiers,
) {
    match (key, held.command) {
        (Key::Z, true) if held.shift => editor.redo(),
        (Key::Z, true) => editor.undo(),
        (Key::Y, true) => editor.redo(),
        (Key::S, true) => commands.queue(save),
        (Key::D, true) => editor.duplicate(),
        (Key::C, true) => editor.copy(clipboard),
        (Key::X, true) => {
            editor.copy(clipboard);
            editor.delete();
        }
        (Key::V, true) => editor.paste(clipboard),
        (Key::O, true) => commands.queue(launcher::level_list()),
        (_, true) => {}
        (Key::Delete | Key::Backspace, _) => editor.delete(),
        (Key::R, _) => {
            editor.nudge(Motion { degrees: if held.shift { -15.0 } else { 15.0 }, ..Motion::NONE })
        }
        (Key::M, _) => editor.toggle_map(),
        (Key::B, _) => editor.choose(EditorTool::Break),
        (Key::Escape, _) if editor.tool == EditorTool::Select => editor.selection.clear(),
        (Key::Escape, _) => editor.choose(EditorTool::Select),
        _ => {
            let tool = listed_tools().iter().find(|tool| key_of(**tool) == position.name());
            tool.inspect(|tool| editor.choose(**tool));
        }
    }
}

/// Closes the open undo step once nothing is being dragged or typed, so that one drag of a field is
/// one step.
pub(super) fn end_step(egui: Res<Egui>, mut editor: ResMut<Editor>) {
    let is_busy = egui.input(|input| input.pointer.any_down()) || egui.text_edit_focused();
    if !is_busy && !editor.is_dragging() {
        editor.document.end_step();
    }
}
