//! The player's settings, which persist.

use std::collections::BTreeMap;
use std::path::PathBuf;

use bevy::prelude::*;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::{Deed, Director, Key};
use crate::files::toml_file::{self, Within};
use crate::files::{BadInput, text};
use crate::view::{Graphics, Quality};

const VERSION: u32 = 1;

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    /// In percent of the usual.
    pub sensitivity: Within<10, 500>,
    pub invert: bool,
    pub field_of_view: Within<40, 110>,
    /// Without it, the game picks by the adapter.
    pub quality: Option<Quality>,
    pub has_seen_help: bool,
    pub best_score: u64,
    #[serde(deserialize_with = "distinct_keys")]
    keys: BTreeMap<Deed, Key>,
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    if Within::<1, 1_000_000>::deserialize(deserializer)?.0 > VERSION.into() {
        return Err(D::Error::custom(
            "these settings are from a newer Backburn; update it to use them",
        ));
    }
    Ok(VERSION)
}

/// Binds as the settings screen does, so a deed that loses its usual key is left with another.
fn distinct_keys<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<Deed, Key>, D::Error> {
    let asked = BTreeMap::<Deed, Key>::deserialize(deserializer)?;
    let mut settings = Settings::default();
    asked.iter().for_each(|(deed, key)| settings.bind(*deed, *key));
    match asked.into_iter().find(|(deed, key)| settings.key(*deed) != *key) {
        Some((_, key)) => {
            Err(D::Error::custom(format!("`{key}` is set twice; give it to one action")))
        }
        None => Ok(settings.keys),
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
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

    pub fn key_names(&self, deeds: &[Deed], separator: &str) -> String {
        deeds.iter().map(|deed| self.key(*deed).to_string()).collect::<Vec<_>>().join(separator)
    }

    /// A deed that already had the key gets this one's old key.
    pub fn bind(&mut self, deed: Deed, key: Key) {
        if let Some((other, ..)) = Deed::ALL.into_iter().find(|(other, ..)| self.key(*other) == key)
        {
            self.keys.insert(other, self.key(deed));
        }
        self.keys.insert(deed, key);
        self.keys.retain(|deed, key| key.0 != Deed::ALL[*deed as usize].1);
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
        // A link, as dotfile managers make, is written through and not replaced.
        let path = path.canonicalize().unwrap_or(path);
        let draft = path.with_extension("draft");
        let written = (path.parent().map_or(Ok(()), std::fs::create_dir_all))
            .and_then(|()| {
                std::fs::write(&draft, toml::to_string(settings).map_err(std::io::Error::other)?)
            })
            .and_then(|()| std::fs::rename(&draft, &path));
        written.map_err(|error| {
            BadInput::new(
                path.display(),
                format!("settings will not be saved: {error}; make its folder writable"),
            )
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
    fn no_file_leaves_one_key_with_two_deeds() {
        let read = |keys: &str| toml_file::parse::<Settings>("a", &format!("[keys]\n{keys}"));
        let taken = read("rewind = 'W'").unwrap();
        assert_eq!(
            [Deed::Rewind, Deed::Forward].map(|deed| taken.key(deed).0),
            [KeyCode::KeyW, KeyCode::KeyR]
        );
        assert_eq!(read("forward = 'R'\nrewind = 'W'").unwrap(), taken);
        assert_eq!(
            read("jump = 'Q'\nhelp = 'q'").unwrap_err().to_string(),
            "a:1: `Q` is set twice; give it to one action"
        );
    }

    #[test]
    fn a_newer_version_says_so() {
        let error = toml_file::parse::<Settings>("a", "version = 2\nvolume = 3").unwrap_err();
        assert_eq!(
            error.to_string(),
            "a:1: these settings are from a newer Backburn; update it to use them"
        );
    }

    #[test]
    #[cfg(unix)]
    fn a_linked_file_stays_linked() {
        let folder = tempfile::tempdir().unwrap();
        let [real, link] = ["real", "link"].map(|name| folder.path().join(name));
        std::fs::write(&real, "invert = true").unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        let (mut file, settings, _) = SettingsFile::open(Some(link.clone()));
        file.save(&Settings { best_score: 7, ..settings }).unwrap();
        assert!(link.is_symlink() && SettingsFile::open(Some(real)).1.best_score == 7);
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
