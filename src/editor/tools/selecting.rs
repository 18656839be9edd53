//! The select tool: picking by a click or a box, and dragging what is selected.

use bevy::math::Rect;

use super::placing::{DEGREES_STEP, snap};
use crate::editor::document::Change;
use crate::editor::picking;
use crate::editor::selection::{Motion, SelectionCopy};
use crate::editor::state::{Editor, Gesture, Pointer};
use crate::editor::tool_options::DragMode;

const SCALE_STEP: f64 = 0.05;

/// Updates the selection, and returns what a drag would now move. With `None`, a drag draws a box.
pub(super) fn press(editor: &mut Editor, pointer: Pointer) -> Option<SelectionCopy> {
    match picking::pick(editor, pointer.screen) {
        Some(target) if pointer.is_shifted && editor.selection.remove(&target) => return None,
        Some(target) if pointer.is_shifted || editor.selection.contains(&target) => {
            _ = editor.selection.insert(target)
        }
        Some(target) => editor.selection = [target].into(),
        // To turn or scale, one may take hold anywhere.
        None if editor.options.drag != DragMode::Move && !editor.selection.is_empty() => {}
        None => return None,
    }
    Some(SelectionCopy::new(&editor.document, &editor.selection))
}

pub(super) fn drag(editor: &Editor, gesture: &Gesture) -> Change {
    let Some(held) = gesture.held.as_ref().filter(|_| gesture.has_moved) else {
        return Change::default();
    };
    let [from, to] = [0, gesture.trail.len() - 1].map(|n| gesture.trail[n] - held.pivot);
    let stepped = |value: f64, step: f64| {
        if editor.options.snaps { (value / step).round() * step } else { value }
    };
    let motion = match editor.options.drag {
        DragMode::Move => {
            Motion { shift: snap(editor, held.pivot + to - from) - held.pivot, ..Motion::NONE }
        }
        DragMode::Turn => {
            let degrees = (to.to_angle() - from.to_angle()).to_degrees();
            Motion { degrees: stepped(degrees, DEGREES_STEP), ..Motion::NONE }
        }
        // Near the middle, a slip of the hand must not double it.
        DragMode::Scale => {
            let factor = (to.length() + 4.0) / (from.length() + 4.0);
            Motion { factor: stepped(factor, SCALE_STEP).max(SCALE_STEP), ..Motion::NONE }
        }
    };
    held.moved(&editor.document, motion)
}

pub(super) fn release(editor: &mut Editor, gesture: &Gesture, pointer: Pointer) {
    let area = Rect::from_corners(gesture.from_screen, pointer.screen);
    let targets = match (gesture.has_moved, &gesture.held) {
        (true, Some(_)) => return,
        (true, None) => picking::within(editor, area),
        (false, _) if pointer.is_shifted => return,
        (false, _) => Vec::from_iter(picking::pick(editor, pointer.screen)),
    };
    editor.selection.retain(|_| pointer.is_shifted);
    editor.selection.extend(targets);
}
