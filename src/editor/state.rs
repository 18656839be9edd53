//! The [`Editor`] resource, and its commands that need no pointer, such as undo, delete and save.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::camera::EditorCamera;
use super::document::{Change, Document, Item, ItemId, Target};

use super::selection::{Motion, SelectionCopy};
use super::storage::LevelFile;
use super::tool_options::{EditorTool, ToolOptions};
use crate::files::toml_file::Within;
use crate::files::{BadInput, folders};
use crate::session::pack::Proof;
use crate::world::{Catalogue, ChunkStore, HOME, Layout, LayoutName, StrokeKind};

#[derive(Clone, Copy, Debug, Default)]
pub struct Pointer {
    /// From -1 to 1, right and up.
    pub screen: Vec2,
    /// Whether Shift is held, which adds to the selection or draws a straight line.
    pub is_shifted: bool,
}

/// One drag, from the press of the pointer to its release.
pub(super) struct Gesture {
    pub from_screen: Vec2,
    /// The points on the ground that the pointer has passed over since the press.
    pub trail: Vec<DVec2>,
    /// The world as it was at the press, so that the ground does not move under a brush.
    pub store: Arc<ChunkStore>,
    pub has_moved: bool,
    /// What the select tool is dragging. With `None`, it is drawing a box.
    pub held: Option<SelectionCopy>,
    /// How long the trail was, and whether Shift was held, when it last made its change.
    pub acted_on: Option<(usize, bool)>,
    /// The items that this drag has added. Each later move of the pointer replaces them.
    pub made: Vec<ItemId>,
}

/// The open level, and the state of its editing. It is kept while the level is test-played, and
/// removed at the title.
#[derive(Resource)]
pub struct Editor {
    pub document: Document,
    pub file: LevelFile,
    pub camera: EditorCamera,
    pub tool: EditorTool,
    pub options: ToolOptions,
    pub selection: BTreeSet<Target>,
    /// Where the pointer is on the screen, while it is over the world.
    pub pointer: Option<Vec2>,
    /// The latest run that won the level from its start.
    pub proof: Option<Proof>,
    /// Why the last change was refused, until the player has been told.
    pub(super) refusal: Option<String>,
    pub(super) gesture: Option<Gesture>,
}

impl Editor {
    pub fn open(path: &Path, catalogue: Arc<Catalogue>) -> Result<Self, BadInput> {
        LevelFile::open(path, folders::draft_of(path), catalogue)
            .map(|(file, document)| Self::new(file, document))
    }

    pub(super) fn new(file: LevelFile, document: Document) -> Self {
        let mut camera = EditorCamera::over(document.store(), document.start() - DVec2::Y * 24.0);
        // A landscape is too large to find one's way in from the ground.
        if document.settings().world.ground.is_some() {
            camera.toggle_map(document.store());
        }
        let is_empty = document.scenario().world.place.is_empty();
        let tool = if is_empty { EditorTool::Place } else { EditorTool::Select };
        let (options, selection, pointer, proof, refusal, gesture) = default();
        Self { document, file, camera, tool, options, selection, pointer, proof, refusal, gesture }
    }

    /// Makes a change as part of the undo step that is open. Returns false if it was refused.
    pub fn change(&mut self, change: Change) -> bool {
        self.document.apply(change).map_err(|cause| self.refusal = Some(cause)).is_ok()
    }

    /// Makes a change as an undo step of its own.
    pub fn step(&mut self, change: Change) -> bool {
        self.interrupt();
        let is_made = self.change(change);
        self.document.end_step();
        is_made
    }

    /// Ends any drag where it is.
    pub fn interrupt(&mut self) {
        self.gesture = None;
        self.document.end_step();
    }

    pub fn choose(&mut self, tool: EditorTool) {
        self.interrupt();
        self.tool = tool;
        self.selection.retain(|_| tool == EditorTool::Select);
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }

    /// The box that is being drawn on the screen, if one is.
    pub fn selection_box(&self) -> Option<Rect> {
        let gesture = self.gesture.as_ref()?;
        let is_boxing =
            self.tool == EditorTool::Select && gesture.held.is_none() && gesture.has_moved;
        is_boxing.then_some(Rect::from_corners(gesture.from_screen, self.pointer?))
    }

    pub fn undo(&mut self) {
        self.interrupt();
        self.document.undo();
        self.forget_what_is_gone();
    }

    pub fn redo(&mut self) {
        self.interrupt();
        self.document.redo();
        self.forget_what_is_gone();
    }

    fn forget_what_is_gone(&mut self) {
        let items = self.document.items();
        self.selection
            .retain(|target| !matches!(target, Target::Item(id) if !items.contains_key(id)));
    }

    /// Drops what is not saved.
    pub fn revert(&mut self) -> Result<(), BadInput> {
        self.interrupt();
        self.selection.clear();
        self.file.revert(&mut self.document)
    }

    /// Reads the file again if another program has saved it, and returns whether it did. That gives
    /// every item a new id, so the selection is cleared.
    pub(super) fn follow_file(&mut self) -> bool {
        let was_read = self.file.follow(&mut self.document);
        self.selection.retain(|_| !was_read);
        was_read
    }

    pub fn save(&mut self) -> Result<(), BadInput> {
        self.interrupt();
        self.follow_file();
        self.file.save(&mut self.document)
    }

    pub fn selected(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        self.selection.iter().filter_map(|target| match target {
            Target::Item(id) => Some((*id, self.document.items().get(id)?)),
            Target::Start => None,
        })
    }

    pub fn nudge(&mut self, motion: Motion) {
        let change =
            SelectionCopy::new(&self.document, &self.selection).moved(&self.document, motion);
        self.step(change);
    }

    pub fn delete(&mut self) {
        self.step(self.selected().map(|(id, _)| (id, None)).collect());
        self.forget_what_is_gone();
    }

    pub fn look_at(&mut self, at: DVec2) {
        self.camera.look_at(self.document.store(), at);
    }

    pub fn toggle_map(&mut self) {
        self.interrupt();
        self.camera.toggle_map(self.document.store());
    }

    /// Replaces a generated village with its houses, roads and other pieces, so that they can be
    /// edited. `None` means the home village.
    pub fn break_up(&mut self, village: Option<ItemId>) {
        let [x, z] = [HOME.centre().x, HOME.centre().z].map(|metres| Within(metres as f64));
        let mut change = Change::default();
        let layout = match village.and_then(|id| self.document.items().get_key_value(&id)) {
            Some((id, Item::Village(layout))) => {
                change.items.insert(*id, None);
                *layout
            }
            _ => {
                change = self.document.change_of_settings(|level| level.world.home_village = false);
                Layout { layout: LayoutName::Square, x, z }
            }
        };
        let mut sculpted = self.document.settings().clone();
        sculpted.world.sculpt.clone_from(&self.document.scenario().world.sculpt);
        let settlement = sculpted.blueprint().plan_village(&layout);
        // The home meadow is level already.
        let is_needed = |kind| village.is_some() || kind != StrokeKind::Sculpt;
        let strokes = settlement.strokes.into_iter().filter(|(kind, _)| is_needed(*kind));
        let strokes = strokes.map(|(kind, stroke)| Item::Stroke(kind, stroke));
        let pieces = strokes.chain(settlement.placements.into_iter().map(Item::Place));
        change.items.extend(pieces.map(|piece| (self.document.new_id(), Some(piece))));
        self.step(change);
        self.forget_what_is_gone();
    }
}
