//! Reads the stage file and its shaders through the asset server, and notices when they are saved.
//! A file may name others, so it takes a few frames to find them all.

use std::collections::BTreeMap;

use bevy::asset::{AssetLoadFailedEvent, LoadState};
use bevy::prelude::*;

use super::plan::{Sources, asset_path, missing_sources};
use crate::files::assets::{AssetFolder, TextFile};
use crate::render::settings::{Quality, RenderSettings};

#[derive(Resource, Default)]
pub struct RenderFiles {
    handles: BTreeMap<String, Handle<TextFile>>,
    pub sources: Sources,
    /// Counts the changes to `sources`.
    pub revision: u32,
    /// The quality for which nothing is still to be read.
    pub complete_for: Option<Quality>,
}

pub fn follow_files(
    server: Res<AssetServer>,
    texts: Res<Assets<TextFile>>,
    folder: Res<AssetFolder>,
    mut changes: MessageReader<AssetEvent<TextFile>>,
    mut failures: MessageReader<AssetLoadFailedEvent<TextFile>>,
    settings: Res<RenderSettings>,
    mut files: ResMut<RenderFiles>,
) {
    let has_news = changes.read().count() + failures.read().count() > 0;
    if !has_news && files.complete_for == Some(settings.quality) {
        return;
    }
    let RenderFiles { handles, sources, revision, complete_for } = &mut *files;
    for (file, handle) in &*handles {
        let source = match (server.load_state(handle), texts.get(handle)) {
            // The folder's own message names the cause, without the server's wrapping.
            (LoadState::Failed(_), _) => {
                folder.text(&asset_path(file).into()).map_err(|e| e.to_string())
            }
            (_, Some(text)) => Ok(text.0.clone()),
            (_, None) => continue,
        };
        if sources.get(file) != Some(&source) {
            sources.insert(file.clone(), source);
            *revision += 1;
        }
    }
    let missing = missing_sources(sources, &settings);
    *complete_for = missing.is_empty().then_some(settings.quality);
    for file in missing {
        handles.entry(file).or_insert_with_key(|file| server.load(asset_path(file)));
    }
}
