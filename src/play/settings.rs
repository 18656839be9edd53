//! The player's settings, which persist.

use std::collections::BTreeMap;
use std::path::PathBuf;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Deed, Director, Key};
use crate::files::toml_file::{self, Within};
use crate::files::{BadInput, text};
use crate::view::{Graphics, Quality};

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    version: Within<1, 1>,
    /// In percent of the usual.
    pub sensitivity: Within<10, 500>,
    pub invert: bool,
    pub field_of_view: Within<40, 110>,
    /// Without it, the game picks by the adapter.
    pub quality: Option<Quality>,
    pub has_seen_help: bool,
    pub best_score: u64,
    keys: BTreeMap<Deed, Key>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: Within(1.0),
            sensitivity: Within(100.0),
            invert: false,
            field_of_view: Within(Graphics::USUAL_FIELD_OF_VIEW.into()),
            quality: None,
            has_seen_help: false,
            best_score: 0,
            keys: BTreeMap::new(),
        }
    }
}

impl Settings {
    pub fn key(&self, deed: Deed) -> Key {
        self.keys.get(&deed).copied().unwrap_or(Key(Deed::ALL[deed as usize].1))
    }

    /// A deed that already had the key gets this one's old key.
    pub fn bind(&mut self, deed: Deed, key: Key) {
        if let Some((other, ..)) = Deed::ALL.into_iter().find(|(other, ..)| self.key(*other) == key)
        {
            self.keys.insert(other, self.key(deed));
        }
        self.keys.insert(deed, key);
    }
}

#[derive(Resource)]
pub struct SettingsFile {
    /// `None` when the file could not be read. It is then left as it is, for its owner to mend.
    path: Option<PathBuf>,
    saved: Settings,
}

impl SettingsFile {
    /// Gives the usual settings where there is no file, and also a warning where it is broken.
    pub fn open(path: Option<PathBuf>) -> (Self, Settings, Option<String>) {
        let read =
            |path: &PathBuf| toml_file::parse(&path.display().to_string(), &text::read(path)?);
        let existing =
            path.as_ref().filter(|path| path.metadata().is_ok_and(|file| file.len() > 0));
        let (path, settings, warning) = match existing.map(read).transpose() {
            Ok(settings) => (path, settings.unwrap_or_default(), None),
            Err(error) => (
                None,
                Settings::default(),
                Some(format!(
                    "{error} (using the usual settings; the file is kept, and nothing is saved)"
                )),
            ),
        };
        (Self { path, saved: settings.clone() }, settings, warning)
    }

    /// Writes beside the file and then renames, so that a crash cannot leave half of it.
    fn save(&mut self, settings: &Settings) -> Result<(), BadInput> {
        let Some(path) = self.path.take_if(|_| *settings != self.saved) else { return Ok(()) };
        let draft = path.with_extension("draft");
        let written = (path.parent().map_or(Ok(()), std::fs::create_dir_all))
            .and_then(|()| {
                std::fs::write(&draft, toml::to_string(settings).map_err(std::io::Error::other)?)
            })
            .and_then(|()| std::fs::rename(&draft, &path));
        written.map_err(|error| {
            BadInput::new(path.display(), format!("settings will not be saved: {error}"))
        })?;
        *self = Self { path: Some(path), saved: settings.clone() };
        Ok(())
    }
}

pub(super) fn save(
    settings: Res<Settings>,
    mouse: Res<ButtonInput<MouseButton>>,
    mut file: ResMut<SettingsFile>,
    mut director: ResMut<Director>,
) {
    // Not in every frame while a slider is dragged.
    if !mouse.pressed(MouseButton::Left)
        && let Err(error) = file.save(&settings)
    {
        director.warn(error);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_persist_and_binding_a_used_key_swaps_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = Some(folder.path().join("new folder/settings.toml"));
        let (mut file, mut settings, _) = SettingsFile::open(path.clone());
        settings.bind(Deed::Jump, Key(KeyCode::ShiftLeft));
        settings.quality = Some(Quality::High);
        file.save(&settings).unwrap();
        assert_eq!(SettingsFile::open(path).1, settings);
        assert_eq!(settings.key(Deed::Sprint), Key(KeyCode::Space));
    }

    #[test]
    fn a_version_1_file_opens_whole_in_any_letter_case() {
        let text = "version = 1\nSensitivity = 150\ninvert = TRUE\nfield_of_view = 80.0\nquality = \"Low\"\nhas_seen_help = true\nbest_score = 9\n[keys]\nrewind = \"q\"";
        let settings: Settings = toml_file::parse("a", text).unwrap();
        let Settings {
            sensitivity, invert, field_of_view, quality, has_seen_help, best_score, ..
        } = settings;
        assert_eq!(
            (sensitivity.0, invert, field_of_view.0, quality, has_seen_help, best_score),
            (150.0, true, 80.0, Some(Quality::Low), true, 9)
        );
        assert_eq!(settings.key(Deed::Rewind), Key(KeyCode::KeyQ));
    }

    #[test]
    fn a_broken_file_is_named_and_kept() {
        let broken = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&broken, "\ninvrt = true").unwrap();
        let (mut file, settings, warning) = SettingsFile::open(Some(broken.path().to_owned()));
        assert!(warning.unwrap().contains(":2: unknown key `invrt`; did you mean `invert`?"));
        file.save(&Settings { invert: true, ..settings }).unwrap();
        assert_eq!(std::fs::read_to_string(&broken).unwrap(), "\ninvrt = true");
    }
}
