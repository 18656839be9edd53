//! Finding an asset: in the folder given by `--assets` if it is there, and otherwise among the
//! files that are embedded in the program.

use std::path::PathBuf;

use bevy::asset::AssetPath;
use bevy::asset::io::AssetSourceId;
use bevy::prelude::Resource;
use include_dir::{Dir, include_dir};

use crate::files::{BadInput, text};
use crate::platform::storage;

/// The asset source for files that the player names, wherever they are.
pub(super) const USER_SOURCE: &str = "file";

/// The whole of `assets/`. `build.rs` has the program rebuilt when anything there changes.
static EMBEDDED: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets");

/// The asset path of a file that the player has named.
pub fn user_file(path: impl Into<PathBuf>) -> AssetPath<'static> {
    AssetPath::from_path_buf(path.into()).with_source(USER_SOURCE)
}

/// The folder whose files override the embedded assets, if one was given.
#[derive(Resource, Clone, Debug, Default)]
pub struct AssetFolder(pub Option<PathBuf>);

impl AssetFolder {
    /// The path on disk that an asset would be read from, whether or not a file is there.
    pub fn file(&self, asset: &AssetPath) -> Option<PathBuf> {
        match asset.source() {
            AssetSourceId::Default => Some(self.0.as_ref()?.join(asset.path())),
            AssetSourceId::Name(_) => Some(asset.path().to_owned()),
        }
    }

    /// Reads and decodes a text asset.
    pub fn text(&self, asset: &AssetPath) -> Result<String, BadInput> {
        let is_bundled = *asset.source() == AssetSourceId::Default;
        if let Some(file) = self.file(asset).filter(|file| !is_bundled || storage::exists(file)) {
            return text::read(&file);
        }
        let text = EMBEDDED.get_file(asset.path()).and_then(|file| text::decode(file.contents()));
        text.ok_or_else(|| BadInput::new(asset, "there is no such asset"))
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn an_embedded_asset_reads_as_its_file_does_and_a_missing_one_is_named() {
        let read = |name: &'static str| AssetFolder::default().text(&name.into());
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/levels/kinds.toml");
        assert_eq!(read("levels/kinds.toml"), text::read(&file));
        assert_eq!(read("levels").unwrap_err().to_string(), "levels: there is no such asset");
    }
}
