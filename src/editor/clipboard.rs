//! Copying and pasting the selection. The copy outlives its level, so it can be pasted into another.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::camera::metres_of;
use super::document::{Change, Target};
use super::selection::{Motion, SelectionCopy};
use super::state::Editor;
use super::tool_options::EditorTool;

#[derive(Resource, Default)]
pub struct Clipboard(Option<SelectionCopy>);

impl Editor {
    /// With nothing selected, the clipboard keeps what it has.
    pub fn copy(&self, clipboard: &mut Clipboard) {
        let copy = SelectionCopy::new(&self.document, &self.selection);
        if !copy.items.is_empty() {
            clipboard.0 = Some(copy);
        }
    }

    /// Puts the copy down under the pointer, or else in the middle of the picture.
    pub fn paste(&mut self, clipboard: &Clipboard) {
        let ground = self.camera.ground_at(self.document.store(), self.pointer.unwrap_or_default());
        if let Some((copy, ground)) = clipboard.0.clone().zip(ground) {
            let shift = (metres_of(ground) - copy.pivot).round();
            self.add_copy(copy, shift);
        }
    }

    /// The copies stand a little to the south-east.
    pub fn duplicate(&mut self) {
        self.add_copy(SelectionCopy::new(&self.document, &self.selection), DVec2::splat(4.0));
    }

    /// The new items become the selection.
    fn add_copy(&mut self, mut copy: SelectionCopy, shift: DVec2) {
        copy.items.iter_mut().for_each(|(id, _)| *id = self.document.new_id());
        let items = copy.moved(&self.document, Motion { shift, ..Motion::NONE }).items;
        if self.step(Change { items, settings: None }) {
            self.choose(EditorTool::Select);
            self.selection = copy.items.iter().map(|(id, _)| Target::Item(*id)).collect();
        }
    }
}
