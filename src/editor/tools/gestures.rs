//! Follows the pointer from a press to its release, and passes each move to the tool in hand.

use std::sync::Arc;

use bevy::math::Vec2;

use super::{drawing, placing, selecting};
use crate::editor::camera::metres_of;
use crate::editor::document::{Change, Item};
use crate::editor::state::{Editor, Gesture, Pointer};
use crate::editor::tool_options::EditorTool;

/// A press that moves less than this, in halves of the screen's height, is a click.
const CLICK_SLACK: f32 = 0.02;

impl Editor {
    pub fn press(&mut self, pointer: Pointer) {
        self.interrupt();
        let store = Arc::clone(self.document.store());
        let trail = Vec::from_iter(self.camera.ground_at(&store, pointer.screen).map(metres_of));
        let held =
            (self.tool == EditorTool::Select).then(|| selecting::press(self, pointer)).flatten();
        if self.tool == EditorTool::Select || !trail.is_empty() {
            self.gesture = Some(Gesture {
                from_screen: pointer.screen,
                trail,
                store,
                has_moved: false,
                held,
                acted_on: None,
                made: Vec::new(),
            });
            self.drag(pointer);
        }
    }

    /// Notes where a pressed pointer has been. It costs little, and [`drag`](Self::drag) acts on
    /// it.
    pub fn trace(&mut self, screen: Vec2) {
        let Some(gesture) = &mut self.gesture else { return };
        let aspect = self.camera.tan_half_fov / self.camera.tan_half_fov.y;
        gesture.has_moved |= ((screen - gesture.from_screen) * aspect).length() > CLICK_SLACK;
        let ground = self.camera.ground_at(&gesture.store, screen).map(metres_of);
        let is_new = |at: &_| gesture.has_moved && gesture.trail.last() != Some(at);
        gesture.trail.extend(ground.filter(is_new));
    }

    /// Does nothing unless the pointer is pressed.
    pub fn drag(&mut self, pointer: Pointer) {
        self.trace(pointer.screen);
        let state = |gesture: &Gesture| Some((gesture.trail.len(), pointer.is_shifted));
        let is_due = |it: &mut Gesture| !it.trail.is_empty() && it.acted_on != state(it);
        let Some(mut gesture) = self.gesture.take_if(is_due) else { return };
        let change = match self.tool {
            EditorTool::Select => selecting::drag(self, &gesture),
            EditorTool::Start => placing::start(self, &gesture),
            EditorTool::Mark => drawing::mark(self, &gesture, pointer.is_shifted),
            EditorTool::Trees if self.options.plant.is_none() => drawing::uproot(self, &gesture),
            _ => {
                let items = match self.tool {
                    EditorTool::Place => placing::things(self, &gesture),
                    EditorTool::Village => vec![placing::village(self, &gesture)],
                    EditorTool::Fire => vec![placing::fire(self, &gesture)],
                    EditorTool::Trees => drawing::plants(self, &gesture),
                    _ => vec![drawing::stroke(self, &gesture, pointer.is_shifted)],
                };
                self.replace_made(&mut gesture, items)
            }
        };
        self.change(change);
        self.gesture = Some(Gesture { acted_on: state(&gesture), ..gesture });
    }

    pub fn release(&mut self, pointer: Pointer) {
        self.drag(pointer);
        if let Some(gesture) = self.gesture.take().filter(|_| self.tool == EditorTool::Select) {
            selecting::release(self, &gesture, pointer);
        }
        self.interrupt();
    }

    /// The change that leaves `items` as all that the gesture has added.
    fn replace_made(&mut self, gesture: &mut Gesture, items: Vec<Item>) -> Change {
        let more = items.len().saturating_sub(gesture.made.len());
        gesture.made.extend((0..more).map(|_| self.document.new_id()));
        let mut items = items.into_iter();
        gesture.made.iter().map(|id| (*id, items.next())).collect()
    }
}
