//! Changing a level, and undoing that.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::items::{Item, ItemId, Parts};
use super::library::Library;
use super::writing::Original;
use crate::files::{BadInput, LevelFolder, toml_file};
use crate::sim::Scenario;
use crate::world::{Catalogue, ChunkStore, LevelError, Placed};

/// What some parts of a level are to be. An item that is `None` is deleted.
#[derive(Clone, Debug, Default)]
pub struct Change {
    pub items: BTreeMap<ItemId, Option<Item>>,
    pub settings: Option<Box<Scenario>>,
}

impl Change {
    pub fn item(id: ItemId, item: Option<Item>) -> Self {
        Self { items: [(id, item)].into(), settings: None }
    }

    pub fn settings(settings: Scenario) -> Self {
        Self { items: BTreeMap::new(), settings: Some(Box::new(settings)) }
    }
}

/// The way to another version.
struct Step {
    change: Change,
    version: u64,
}

/// What the parts come to.
#[derive(Default)]
struct Built {
    scenario: Arc<Scenario>,
    store: Arc<ChunkStore>,
    /// In the order of the blueprint's things.
    placements: Vec<ItemId>,
    /// Each model that cannot be read, with the first placement of it and the cause.
    missing: Vec<(String, ItemId, String)>,
    flaw: Option<LevelError>,
}

pub struct Document {
    original: Arc<Original>,
    parts: Parts,
    library: Library,
    built: Built,
    next_id: u32,
    undone: Vec<Step>,
    done: Vec<Step>,
    /// Whether the next change joins the last one's step.
    is_step_open: bool,
    version: u64,
    versions: u64,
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
        let mut library = Library::new(LevelFolder::of(file));
        let built = build(&parts, &mut library);
        let (next_id, original) = (parts.items.len() as u32, Arc::new(original));
        let (undone, done, is_step_open, version, versions) = Default::default();
        Ok(Self {
            original,
            parts,
            library,
            built,
            next_id,
            undone,
            done,
            is_step_open,
            version,
            versions,
        })
    }

    /// With no lists.
    pub fn settings(&self) -> &Scenario {
        &self.parts.settings
    }

    pub fn items(&self) -> &BTreeMap<ItemId, Item> {
        &self.parts.items
    }

    /// As it would be played. It is another `Arc` after each change.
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
        &self.library.folder
    }

    pub fn reload_changed_models(&mut self) {
        if self.library.forget_stale() {
            self.built = build(&self.parts, &mut self.library);
        }
    }

    /// It is the same again after an undo.
    pub fn version(&self) -> u64 {
        self.version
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
        let built = build(&self.parts, &mut self.library);
        if let Some(flaw) = built.flaw.as_ref().filter(|_| self.built.flaw.is_none()) {
            self.swap(back);
            return Err(flaw.cause.clone());
        }
        match self.done.last_mut().filter(|_| self.is_step_open) {
            Some(Step { change, .. }) => {
                back.items
                    .into_iter()
                    .for_each(|(id, item)| _ = change.items.entry(id).or_insert(item));
                change.settings = change.settings.take().or(back.settings);
            }
            None => self.done.push(Step { change: back, version: self.version }),
        }
        self.versions += 1;
        (self.built, self.version, self.is_step_open) = (built, self.versions, true);
        self.undone.clear();
        Ok(())
    }

    pub fn end_step(&mut self) {
        self.is_step_open = false;
    }

    pub fn is_in_step(&self) -> bool {
        self.is_step_open
    }

    /// Gives the change that would put things back.
    fn swap(&mut self, mut change: Change) -> Change {
        for (id, item) in &mut change.items {
            *item = match item.take() {
                Some(new) => self.parts.items.insert(*id, new),
                None => self.parts.items.remove(id),
            };
        }
        change
            .settings
            .iter_mut()
            .for_each(|settings| std::mem::swap(&mut **settings, &mut self.parts.settings));
        change
    }

    fn take_step(&mut self, step: Step) -> Step {
        let back = Step { change: self.swap(step.change), version: self.version };
        (self.built, self.version, self.is_step_open) =
            (build(&self.parts, &mut self.library), step.version, false);
        back
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self) {
        let back = self.done.pop().map(|step| self.take_step(step));
        self.undone.extend(back);
    }

    pub fn redo(&mut self) {
        let back = self.undone.pop().map(|step| self.take_step(step));
        self.done.extend(back);
    }

    /// Gives the file's text as of now, on whatever thread calls it.
    pub fn writer(&self) -> impl FnOnce() -> String + Send + use<> {
        let (original, parts) = (Arc::clone(&self.original), self.parts.clone());
        move || original.rewritten(&parts)
    }
}

fn build(parts: &Parts, library: &mut Library) -> Built {
    let placements = parts.items.iter().filter(|(_, item)| matches!(item, Item::Place(_)));
    let placements: Vec<ItemId> = placements.map(|(id, _)| *id).collect();
    let (mut scenario, mut missing) = (parts.scenario().tidy(), Vec::new());
    let names = scenario.model_names();
    for (name, index) in names.iter().flatten() {
        match library.get(name) {
            Ok(model) => _ = scenario.world.models.0.insert(name.clone(), Arc::clone(model)),
            Err(cause) => missing.push((name.clone(), placements[*index], cause.clone())),
        }
    }
    let store = scenario.store();
    let flaw = names.err().or_else(|| scenario.flaw()).or_else(|| store.blueprint().error.clone());
    Built { scenario: Arc::new(scenario), store, placements, missing, flaw }
}
