//! Which files of `assets/render/` a quality needs.

use std::collections::BTreeSet;

use super::choosing::SCREEN_SHADER;
use super::program::{Sources, imports, is_built_in};
use super::reading::Listing;
use super::stage::STAGE_FILE;
use crate::files::BadInput;
use crate::files::assets::AssetFolder;
use crate::view::Quality;

pub fn asset_path(file: &str) -> String {
    format!("render/{file}")
}

pub fn listing(sources: &Sources, quality: Quality) -> Result<Listing, BadInput> {
    match sources.get(STAGE_FILE) {
        Some(Ok(text)) => Listing::read(text, quality),
        Some(Err(cause)) => Err(BadInput::plain(cause.clone())),
        None => Err(BadInput::new(asset_path(STAGE_FILE), "it has not been read")),
    }
}

/// The files that those already read call for, and that have not been read themselves.
pub fn missing(sources: &Sources, quality: Quality) -> BTreeSet<String> {
    let stages = listing(sources, quality).unwrap_or_default().stages;
    let shaders = stages.iter().flat_map(|stage| stage.jobs().map(|job| stage.shader_of(job).0));
    let named = [STAGE_FILE, SCREEN_SHADER].into_iter().chain(shaders).map(String::from);
    let imported = sources.values().flatten().flat_map(|source| imports(source));
    named.chain(imported).filter(|file| !sources.contains_key(file) && !is_built_in(file)).collect()
}

/// The files as they are built into the game.
pub fn bundled(quality: Quality) -> Sources {
    let mut sources = Sources::new();
    while let Some(file) = missing(&sources, quality).pop_first() {
        let text = AssetFolder::default().text(&asset_path(&file).into());
        sources.insert(file, text.map_err(|error| error.to_string()));
    }
    sources
}
