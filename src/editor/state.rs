//! The editor's state, and the commands that need no pointer.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use bevy::math::{DVec2, dvec2};
use bevy::prelude::*;

use super::camera::Viewpoint;
use super::document::{Change, Document, Item, ItemId, Target};
use super::picking;
use super::selection::{Held, Motion};
use super::storage::LevelFile;
use crate::files::toml_file::Within;
use crate::files::{BadInput, folders};
use crate::world::{Catalogue, ChunkStore, Cover, HOME, Layout, LayoutName, Placement, StrokeKind};

/// What a press in the world does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Select,
    Place,
    Village,
    Road,
    Water,
    Height,
    Fuel,
    Trees,
    Fire,
    Start,
}

/// What dragging the selection does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drag {
    Move,
    Turn,
    Scale,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sculpt {
    Raise,
    Lower,
    Flatten,
}

pub struct ToolOptions {
    pub drag: Drag,
    /// To half metres, 15 degrees, and twentieths of a size.
    pub snaps: bool,
    pub picks_brushwork: bool,
    /// Its place is not used.
    pub placing: Placement,
    pub layout: LayoutName,
    pub sculpt: Sculpt,
    pub hill_metres: f64,
    pub rise_metres: f64,
    pub cover: Cover,
    /// The kind that the brush plants. With none, it takes plants away.
    pub plant: Option<&'static str>,
    pub brush_metres: f64,
    pub road_metres: f64,
    pub water_metres: f64,
    pub is_daylit: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pointer {
    /// From -1 to 1, right and up.
    pub screen: Vec2,
    /// It adds to the selection, or draws straight.
    pub is_shifted: bool,
}

/// From a press of the pointer to its release.
pub(super) struct Gesture {
    pub from_screen: Vec2,
    /// The ground that it has passed over, from the press on.
    pub trail: Vec<DVec2>,
    /// As it was at the press, so that the ground does not move under a brush.
    pub store: Arc<ChunkStore>,
    pub has_moved: bool,
    /// With none, the select tool is drawing a box.
    pub held: Option<Held>,
    /// How long the trail was, and whether Shift was held, when it last made its change.
    pub acted_on: Option<(usize, bool)>,
    /// What it has added.
    pub made: Vec<ItemId>,
}

/// It lasts while its level is played, and ends at the title.
#[derive(Resource)]
pub struct Editor {
    pub document: Document,
    pub file: LevelFile,
    pub view: Viewpoint,
    pub tool: Tool,
    pub options: ToolOptions,
    pub selection: BTreeSet<Target>,
    /// Where the pointer is on the screen, while it is over the world.
    pub pointer: Option<Vec2>,
    /// Why the last change was refused, until that has been told.
    pub(super) refusal: Option<String>,
    pub(super) gesture: Option<Gesture>,
}

impl Editor {
    pub fn open(path: &Path, catalogue: Arc<Catalogue>) -> Result<Self, BadInput> {
        LevelFile::open(path, folders::draft_of(path), catalogue)
            .map(|(file, document)| Self::new(file, document))
    }

    pub(super) fn new(file: LevelFile, document: Document) -> Self {
        let options = ToolOptions {
            drag: Drag::Move,
            snaps: true,
            picks_brushwork: false,
            placing: Placement::new("house", DVec2::ZERO),
            layout: LayoutName::Street,
            sculpt: Sculpt::Raise,
            hill_metres: 50.0,
            rise_metres: 5.0,
            cover: Cover::Forest,
            plant: Some("pine"),
            brush_metres: 20.0,
            road_metres: 4.0,
            water_metres: 12.0,
            is_daylit: false,
        };
        let view = Viewpoint::over(document.store(), picking::start(&document) - DVec2::Y * 24.0);
        let tool =
            if document.scenario().world.place.is_empty() { Tool::Place } else { Tool::Select };
        let (selection, pointer, refusal, gesture) = default();
        Self { document, file, view, tool, options, selection, pointer, refusal, gesture }
    }

    /// As part of the step that is open. It says whether the change was made.
    pub fn change(&mut self, change: Change) -> bool {
        self.document.apply(change).map_err(|cause| self.refusal = Some(cause)).is_ok()
    }

    /// As a step of its own.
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

    pub fn choose(&mut self, tool: Tool) {
        self.interrupt();
        self.tool = tool;
        self.selection.retain(|_| tool == Tool::Select);
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }

    /// The box that is being drawn on the screen, if one is.
    pub fn selection_box(&self) -> Option<Rect> {
        let is_boxing = |gesture: &&Gesture| {
            self.tool == Tool::Select && gesture.held.is_none() && gesture.has_moved
        };
        Some(Rect::from_corners(
            self.gesture.as_ref().filter(is_boxing)?.from_screen,
            self.pointer?,
        ))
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

    /// Says whether another program's save was read, after which no id means what it did.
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
        let change = Held::new(&self.document, &self.selection).moved(&self.document, motion);
        self.step(change);
    }

    pub fn delete(&mut self) {
        let items = self.selected().map(|(id, _)| (id, None)).collect();
        self.step(Change { items, settings: None });
        self.forget_what_is_gone();
    }

    /// The copies stand a little to the south-east, and are selected.
    pub fn duplicate(&mut self) {
        let mut held = Held::new(&self.document, &self.selection);
        held.items.iter_mut().for_each(|(id, _)| *id = self.document.new_id());
        let items =
            held.moved(&self.document, Motion { shift: dvec2(4.0, 4.0), ..Motion::NONE }).items;
        if self.step(Change { items, settings: None }) {
            self.selection = held.items.iter().map(|(id, _)| Target::Item(*id)).collect();
        }
    }

    pub fn look_at(&mut self, at: DVec2) {
        self.view =
            Viewpoint { spread: self.view.spread, ..Viewpoint::over(self.document.store(), at) };
    }

    /// Puts the pieces of a village in its place, or with none those of the home village.
    pub fn break_up(&mut self, village: Option<ItemId>) {
        let [x, z] = [HOME.centre().x, HOME.centre().z].map(|metres| Within(metres as f64));
        let (layout, mut change) =
            match village.and_then(|id| Some((id, self.document.items().get(&id)?))) {
                Some((id, Item::Village(layout))) => (*layout, Change::item(id, None)),
                _ => {
                    let mut settings = self.document.settings().clone();
                    settings.world.home_village = false;
                    (Layout { layout: LayoutName::Square, x, z }, Change::settings(settings))
                }
            };
        let mut sculpted = self.document.settings().clone();
        sculpted.world.sculpt.clone_from(&self.document.scenario().world.sculpt);
        let settlement = sculpted.blueprint().plan_village(&layout);
        // The home meadow is level already.
        let strokes = settlement
            .strokes
            .into_iter()
            .filter(|(kind, _)| village.is_some() || *kind != StrokeKind::Sculpt);
        let strokes = strokes.map(|(kind, stroke)| Item::Stroke(kind, stroke));
        let pieces = strokes.chain(settlement.placements.into_iter().map(Item::Place));
        change.items.extend(pieces.map(|piece| (self.document.new_id(), Some(piece))));
        self.step(change);
        self.forget_what_is_gone();
    }
}
