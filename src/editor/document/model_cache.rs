//! A cache of the glTF models in a level's folder. Each is baked once, and again only if one of its
//! files changes.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::files::{FileStamp, LevelFolder};
use crate::world::models::{self, BakedModel};

pub(super) type Baked = Result<Arc<BakedModel>, String>;

pub(super) struct ModelCache {
    pub folder: LevelFolder,
    /// Each with its files, and when they had been saved.
    known: BTreeMap<String, (Vec<(Option<FileStamp>, String)>, Baked)>,
}

impl ModelCache {
    pub fn new(folder: LevelFolder) -> Self {
        Self { folder, known: BTreeMap::new() }
    }

    pub fn get(&mut self, name: &str) -> &Baked {
        let bake = || {
            let files = models::files_of(&self.folder, name)
                .into_iter()
                .map(|file| (self.folder.stamp(&file), file));
            (files.collect(), models::bake(&self.folder, name).map(Arc::new))
        };
        &self.known.entry(name.to_owned()).or_insert_with(bake).1
    }

    /// Forgets each model of which a file has changed, come or gone, and says whether any had.
    pub fn forget_stale(&mut self) -> bool {
        let before = self.known.len();
        self.known.retain(|_, (files, _)| {
            files.iter().all(|(time, file)| self.folder.stamp(file) == *time)
        });
        self.known.len() < before
    }
}
