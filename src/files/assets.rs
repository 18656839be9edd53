//! The files built into the binary, and the folder that may stand in for them.

use std::path::PathBuf;

use super::{BadInput, text};

const EMBEDDED: [(&str, &str); 4] = [
    ("scenarios/village.toml", include_str!("../../assets/scenarios/village.toml")),
    ("scenarios/sandbox.toml", include_str!("../../assets/scenarios/sandbox.toml")),
    ("scenarios/tutorial.toml", include_str!("../../assets/scenarios/tutorial.toml")),
    ("scripts/demo.txt", include_str!("../../assets/scripts/demo.txt")),
];

#[derive(Clone, Debug, Default)]
pub struct AssetFolder(pub Option<PathBuf>);

impl AssetFolder {
    /// The file that stands in for the asset `name`, if the folder has one.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        self.0.as_ref().map(|folder| folder.join(name)).filter(|path| path.exists())
    }

    pub fn text(&self, name: &str) -> Result<String, BadInput> {
        if let Some(path) = self.path(name) {
            return text::read(&path);
        }
        let embedded = EMBEDDED.iter().find(|(own, _)| *own == name);
        embedded
            .and_then(|(_, contents)| text::decode(contents.as_bytes()))
            .ok_or_else(|| BadInput::new(name, "there is no such asset"))
    }
}
