//! Works out which files of `assets/render/` are needed: the stage file, the shaders that it names,
//! and all that those import.

use std::collections::BTreeSet;

use super::choosing::SCREEN_SHADER;
use super::program::{Sources, imported_files, is_built_in};
use super::reading::StageList;
use super::stage::STAGE_FILE;
use crate::files::BadInput;
use crate::files::assets::AssetFolder;
use crate::render::settings::RenderSettings;

pub fn asset_path(file: &str) -> String {
    format!("render/{file}")
}

pub fn read_stage_list(
    sources: &Sources,
    settings: &RenderSettings,
) -> Result<StageList, BadInput> {
    match sources.get(STAGE_FILE) {
        Some(Ok(text)) => StageList::read(text, settings),
        Some(Err(cause)) => Err(BadInput::plain(cause.clone())),
        None => Err(BadInput::new(asset_path(STAGE_FILE), "it has not been read")),
    }
}

/// The files that those already read call for, and that have not been read themselves.
pub fn missing_sources(sources: &Sources, settings: &RenderSettings) -> BTreeSet<String> {
    let stages = read_stage_list(sources, settings).unwrap_or_default().stages;
    let shaders =
        stages.iter().flat_map(|stage| stage.pipeline_kinds().map(|kind| stage.shader_of(kind).0));
    let named = [STAGE_FILE, SCREEN_SHADER].into_iter().chain(shaders).map(String::from);
    let imported = sources.values().flatten().flat_map(|source| imported_files(source));
    named.chain(imported).filter(|file| !sources.contains_key(file) && !is_built_in(file)).collect()
}

/// The files as they are built into the game.
pub fn bundled_sources(settings: &RenderSettings) -> Sources {
    let mut sources = Sources::new();
    while let Some(file) = missing_sources(&sources, settings).pop_first() {
        let text = AssetFolder::default().text(&asset_path(&file).into());
        sources.insert(file, text.map_err(|error| error.to_string()));
    }
    sources
}
