//! The select tool: picking, boxing, and dragging what is selected.

use bevy::math::Rect;

use super::placing::{DEGREES_STEP, snap};
use crate::editor::document::Change;
use crate::editor::picking;
use crate::editor::selection::{Held, Motion};
use crate::editor::state::{Drag, Editor, Gesture, Pointer};

const SCALE_STEP: f64 = 0.05;

/// Gives what a drag would carry. With nothing, it draws a box.
pub(super) fn press(editor: &mut Editor, pointer: Pointer) -> Option<Held> {
    let picked = picking::pick(
        &editor.document,
        &editor.view,
        pointer.screen,
        editor.options.picks_brushwork,
    );
    match picked {
        Some(target) if pointer.is_shifted && editor.selection.remove(&target) => return None,
        Some(target) if pointer.is_shifted || editor.selection.contains(&target) => {
            _ = editor.selection.insert(target)
        }
        Some(target) => editor.selection = [target].into(),
        // To turn or scale, one may take hold anywhere.
        None if editor.options.drag != Drag::Move && !editor.selection.is_empty() => {}
        None => return None,
    }
    Some(Held::new(&editor.document, &editor.selection))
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
        Drag::Move => {
            Motion { shift: snap(editor, held.pivot + to - from) - held.pivot, ..Motion::NONE }
        }
        Drag::Turn => {
            let degrees = (to.to_angle() - from.to_angle()).to_degrees();
            Motion { degrees: stepped(degrees, DEGREES_STEP), ..Motion::NONE }
        }
        // Near the middle, a slip of the hand must not double it.
        Drag::Scale => {
            let factor = (to.length() + 4.0) / (from.length() + 4.0);
            Motion { factor: stepped(factor, SCALE_STEP).max(SCALE_STEP), ..Motion::NONE }
        }
    };
    held.moved(&editor.document, motion)
}

pub(super) fn release(editor: &mut Editor, gesture: &Gesture, pointer: Pointer) {
    let (document, picks_brushwork) = (&editor.document, editor.options.picks_brushwork);
    let targets = match (gesture.has_moved, &gesture.held) {
        (true, Some(_)) => return,
        (true, None) => picking::within(
            document,
            &editor.view,
            Rect::from_corners(gesture.from_screen, pointer.screen),
            picks_brushwork,
        ),
        (false, _) if pointer.is_shifted => return,
        (false, _) => picking::pick(document, &editor.view, pointer.screen, picks_brushwork)
            .into_iter()
            .collect(),
    };
    editor.selection.retain(|_| pointer.is_shifted);
    editor.selection.extend(targets);
}
