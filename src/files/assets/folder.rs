//! The files built into the binary, and the folder that may stand in for them.

use std::path::{Path, PathBuf};

use bevy::asset::AssetPath;
use bevy::asset::io::AssetSourceId;
use bevy::prelude::Resource;

use crate::files::{BadInput, text};

/// The asset source for files that the player names, wherever they are.
pub(super) const USER_SOURCE: &str = "file";

macro_rules! embed {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../assets/", $name)))),*]
    };
}

const EMBEDDED: &[(&str, &str)] = embed! {
    "levels/kinds.toml",
    "render/air.wgsl", "render/common.wgsl", "render/flames.wgsl", "render/glow.wgsl",
    "render/ground.wgsl", "render/horizon.wgsl", "render/impostors.wgsl", "render/particles.wgsl",
    "render/reflections.wgsl", "render/rewind.wgsl", "render/screen.wgsl", "render/shadows.wgsl",
    "render/shimmer.wgsl", "render/sky.wgsl", "render/smoke.wgsl", "render/smoke_maps.wgsl",
    "render/solid.wgsl", "render/stages.toml",
    "scripts/canyon.txt", "scripts/demo.txt", "scripts/farm.txt", "scripts/fronts.txt",
    "scripts/lanes.txt", "scripts/mountain.txt", "scripts/village.txt",
    "scenarios/canyon.toml", "scenarios/farm.toml", "scenarios/fronts.toml", "scenarios/lanes.toml",
    "scenarios/mountain.toml",
    "scenarios/sandbox.toml", "scenarios/tutorial.toml", "scenarios/village.toml"
};

pub fn user_file(path: impl Into<PathBuf>) -> AssetPath<'static> {
    AssetPath::from_path_buf(path.into()).with_source(USER_SOURCE)
}

#[derive(Resource, Clone, Debug, Default)]
pub struct AssetFolder(pub Option<PathBuf>);

impl AssetFolder {
    /// Where the file for an asset would be.
    pub fn file(&self, asset: &AssetPath) -> Option<PathBuf> {
        match asset.source() {
            AssetSourceId::Default => Some(self.0.as_ref()?.join(asset.path())),
            AssetSourceId::Name(_) => Some(asset.path().to_owned()),
        }
    }

    /// The asset server reads text through this, and so do commands that have no server.
    pub fn text(&self, asset: &AssetPath) -> Result<String, BadInput> {
        let is_bundled = *asset.source() == AssetSourceId::Default;
        let embedded = EMBEDDED.iter().find(|(name, _)| Path::new(name) == asset.path());
        match self.file(asset).filter(|file| !is_bundled || file.exists()) {
            Some(file) => text::read(&file),
            None => (embedded.and_then(|(_, file)| text::decode(file.as_bytes())))
                .ok_or_else(|| BadInput::new(asset, "there is no such asset")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_in_assets_is_embedded() {
        let list = |folder: PathBuf| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
        for file in list(root.clone()).flat_map(list) {
            let asset = AssetPath::from_path(file.strip_prefix(&root).unwrap());
            assert_eq!(AssetFolder::default().text(&asset), text::read(&file));
        }
    }
}
