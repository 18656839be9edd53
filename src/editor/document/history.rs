//! The [`Document`]: applying changes to a level, and undoing and redoing them.

use bevy::math::DVec2;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::items::{Item, ItemId, Parts};
use super::model_cache::ModelCache;
use super::writing::Original;
use crate::files::{BadInput, LevelFolder, toml_file};
use crate::sim::Scenario;
use crate::world::{Catalogue, ChunkStore, LevelError, Placed};

/// New values for some parts of a level. An item that is `None` is deleted.
#[derive(Clone, Debug, Default)]
pub struct Change {
    pub items: BTreeMap<ItemId, Option<Item>>,
    pub settings: Option<Box<Scenario>>,
}

impl Change {
    pub fn item(id: ItemId, item: Option<Item>) -> Self {
        Self::from_iter([(id, item)])
    }

    pub fn settings(settings: Scenario) -> Self {
        Self { items: BTreeMap::new(), settings: Some(Box::new(settings)) }
    }
}

impl FromIterator<(ItemId, Option<Item>)> for Change {
    fn from_iter<I: IntoIterator<Item = (ItemId, Option<Item>)>>(items: I) -> Self {
        Self { items: items.into_iter().collect(), settings: None }
    }
}

/// An entry of the undo or redo stack: the change that leads to another version, and that version's
/// number.
struct UndoStep {
    change: Change,
    version: u64,
}

/// What is built from the parts after each change.
#[derive(Default)]
struct Built {
    scenario: Arc<Scenario>,
    store: Arc<ChunkStore>,
    /// The id of each placement, in the order of the blueprint's things.
    placements: Vec<ItemId>,
    /// Each model that cannot be read, with the first placement of it and the cause.
    missing: Vec<(String, ItemId, String)>,
    flaw: Option<LevelError>,
}

#[derive(Default)]
struct History {
    done: Vec<UndoStep>,
    undone: Vec<UndoStep>,
    /// Whether the next change joins the last one's step.
    is_step_open: bool,
    version: u64,
    /// The highest number that any version has had.
    last_version: u64,
}

pub struct Document {
    original: Arc<Original>,
    parts: Parts,
    models: ModelCache,
    built: Built,
    next_id: u32,
    history: History,
}

impl Document {
    /// A model that cannot be read is no error here, so that the level can be opened and mended.
    pub fn open(file: &Path, text: &str, catalogue: Arc<Catalogue>) -> Result<Self, BadInput> {
        let document = Self::recover(file, text, catalogue)?;
        let Some(LevelError { path, cause }) = document.flaw() else { return Ok(document) };
        Err(toml_file::error_at(&file.display().to_string(), text, path, cause))
    }

    /// Opens it even if it is over a limit, since a draft has no other way to be mended.
    pub fn recover(file: &Path, text: &str, catalogue: Arc<Catalogue>) -> Result<Self, BadInput> {
        let name = file.display().to_string();
        let parts = Parts::new(Scenario::with_ground(file, text, catalogue)?);
        let original =
            Original::new(text, parts.clone()).map_err(|cause| BadInput::new(&name, cause))?;
        let mut models = ModelCache::new(LevelFolder::of(file));
        let built = build(&parts, &mut models);
        let (next_id, original) = (parts.items.len() as u32, Arc::new(original));
        Ok(Self { original, parts, models, built, next_id, history: History::default() })
    }

    /// The scenario without the entries of its lists.
    pub fn settings(&self) -> &Scenario {
        &self.parts.settings
    }

    /// The change that does to the settings what `edit` does.
    pub fn change_of_settings(&self, edit: impl FnOnce(&mut Scenario)) -> Change {
        let mut settings = self.settings().clone();
        edit(&mut settings);
        Change::settings(settings)
    }

    /// Where the player starts, in metres east and south.
    pub fn start(&self) -> DVec2 {
        let start = self.settings().player.start;
        DVec2::new(start.x.0, start.z.0)
    }

    pub fn items(&self) -> &BTreeMap<ItemId, Item> {
        &self.parts.items
    }

    /// The whole scenario, as it would be played. Each change makes a new `Arc`, so `Arc::ptr_eq`
    /// detects one.
    pub fn scenario(&self) -> &Arc<Scenario> {
        &self.built.scenario
    }

    pub fn store(&self) -> &Arc<ChunkStore> {
        &self.built.store
    }

    /// The thing that each placement makes.
    pub fn placed(&self) -> impl Iterator<Item = (ItemId, &Placed)> {
        self.built.placements.iter().copied().zip(&self.built.store.blueprint().placed)
    }

    pub fn missing_models(&self) -> &[(String, ItemId, String)] {
        &self.built.missing
    }

    /// A model that changed on disk may have put the level over a limit.
    pub fn flaw(&self) -> Option<&LevelError> {
        self.built.flaw.as_ref()
    }

    pub fn folder(&self) -> &LevelFolder {
        &self.models.folder
    }

    pub fn reload_changed_models(&mut self) {
        if self.models.forget_stale() {
            self.built = build(&self.parts, &mut self.models);
        }
    }

    /// A number for the current contents. An undo brings back the number that they had before.
    pub fn version(&self) -> u64 {
        self.history.version
    }

    pub fn new_id(&mut self) -> ItemId {
        self.next_id += 1;
        ItemId(self.next_id - 1)
    }

    /// Changes join one step of the history until [`end_step`](Self::end_step). One that would
    /// spoil the level is refused, with the cause.
    pub fn apply(&mut self, mut change: Change) -> Result<(), String> {
        change.items.retain(|id, item| self.parts.items.get(id) != item.as_ref());
        change.settings.take_if(|settings| **settings == self.parts.settings);
        if change.items.is_empty() && change.settings.is_none() {
            return Ok(());
        }
        let back = self.swap(change);
        let built = build(&self.parts, &mut self.models);
        if let Some(flaw) = built.flaw.as_ref().filter(|_| self.built.flaw.is_none()) {
            self.swap(back);
            return Err(flaw.cause.clone());
        }
        match self.history.done.last_mut().filter(|_| self.history.is_step_open) {
            Some(UndoStep { change, .. }) => {
                for (id, item) in back.items {
                    change.items.entry(id).or_insert(item);
                }
                change.settings = change.settings.take().or(back.settings);
            }
            None => {
                self.history.done.push(UndoStep { change: back, version: self.history.version })
            }
        }
        self.history.last_version += 1;
        self.history.version = self.history.last_version;
        self.history.is_step_open = true;
        self.built = built;
        self.history.undone.clear();
        Ok(())
    }

    pub fn end_step(&mut self) {
        self.history.is_step_open = false;
    }

    pub fn is_in_step(&self) -> bool {
        self.history.is_step_open
    }

    /// Makes a change without building anything, and returns the change that reverses it.
    fn swap(&mut self, mut change: Change) -> Change {
        for (id, item) in &mut change.items {
            *item = match item.take() {
                Some(new) => self.parts.items.insert(*id, new),
                None => self.parts.items.remove(id),
            };
        }
        if let Some(settings) = &mut change.settings {
            std::mem::swap(&mut **settings, &mut self.parts.settings);
        }
        change
    }

    fn take_step(&mut self, step: UndoStep) -> UndoStep {
        let back = UndoStep { change: self.swap(step.change), version: self.history.version };
        self.built = build(&self.parts, &mut self.models);
        self.history.version = step.version;
        self.end_step();
        back
    }

    pub fn can_undo(&self) -> bool {
        !self.history.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.undone.is_empty()
    }

    pub fn undo(&mut self) {
        let back = self.history.done.pop().map(|step| self.take_step(step));
        self.history.undone.extend(back);
    }

    pub fn redo(&mut self) {
        let back = self.history.undone.pop().map(|step| self.take_step(step));
        self.history.done.extend(back);
    }

    /// Returns a function that gives the file's text as it is now. That is slow, so it can be
    /// called on another thread.
    pub fn writer(&self) -> impl FnOnce() -> String + Send + use<> {
        let (original, parts) = (Arc::clone(&self.original), self.parts.clone());
        move || original.rewritten(&parts)
    }
}

fn build(parts: &Parts, models: &mut ModelCache) -> Built {
    let placements = parts.items.iter().filter(|(_, item)| matches!(item, Item::Place(_)));
    let placements: Vec<ItemId> = placements.map(|(id, _)| *id).collect();
    let (mut scenario, mut missing) = (parts.scenario().tidy(), Vec::new());
    let names = scenario.model_names();
    for (name, index) in names.iter().flatten() {
        match models.get(name) {
            Ok(model) => _ = scenario.world.models.0.insert(name.clone(), Arc::clone(model)),
            Err(cause) => missing.push((name.clone(), placements[*index], cause.clone())),
        }
    }
    let store = scenario.store();
    let flaw = names.err().or_else(|| scenario.flaw()).or_else(|| store.blueprint().error.clone());
    Built { scenario: Arc::new(scenario), store, placements, missing, flaw }
}
