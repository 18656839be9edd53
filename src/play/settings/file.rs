//! Reads `settings.toml` at start-up, and changes a value in it when that setting has changed.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::values::Settings;
use crate::files::toml_patch::{self, table_of};
use crate::files::{BadInput, text, toml_file};
use crate::platform::storage::{self, write_atomically};
use crate::play::Notices;

const NEW_FILE: &str = "version = 1\n";

fn has_contents(path: &Path) -> bool {
    storage::entry(path).is_ok_and(|file| file.length > 0)
}

#[derive(Resource)]
pub struct SettingsFile {
    /// `None` when the file could not be read. It is then left as it is, for its owner to mend.
    path: Option<PathBuf>,
    saved: Settings,
}

impl SettingsFile {
    /// Gives the default settings if there is no file. If the file is broken, it also gives a
    /// warning.
    pub fn open(path: Option<PathBuf>) -> (Self, Settings, Option<String>) {
        let read =
            |path: &PathBuf| toml_file::parse(&path.display().to_string(), &text::read(path)?);
        let existing = path.as_ref().filter(|path| has_contents(path));
        const KEPT: &str = "using the usual settings; the file is kept, and nothing is saved";
        let outcome = existing.map(read).transpose();
        let warning = outcome.as_ref().err().map(|error| format!("{error} ({KEPT})"));
        let saved: Settings = outcome.ok().flatten().unwrap_or_default();
        (Self { path: path.filter(|_| warning.is_none()), saved: saved.clone() }, saved, warning)
    }

    /// After one failure it stops trying, so that the player is warned only once.
    fn save(&mut self, settings: &Settings) -> Result<(), BadInput> {
        let Some(path) = self.path.take_if(|_| *settings != self.saved) else { return Ok(()) };
        let text = self.patched(&path, settings).map_err(|error| {
            BadInput::plain(format!("{error} (the file is kept, and no settings will be saved)"))
        })?;
        let cause =
            |error| format!("settings will not be saved: {error}; make it and its folder writable");
        write_atomically(&path, text.as_bytes())
            .map_err(|error| BadInput::new(path.display(), cause(error)))?;
        *self = Self { path: Some(path), saved: settings.clone() };
        Ok(())
    }

    /// The file as it is now, with only the settings changed that have changed in this game. So its
    /// comments stay, and so does whatever was typed into it since the game began.
    fn patched(&self, path: &Path, settings: &Settings) -> Result<String, BadInput> {
        let name = path.display().to_string();
        let text = if has_contents(path) { text::read(path)? } else { NEW_FILE.to_owned() };
        let stored: Settings = toml_file::parse(&name, &text)?;
        let mut document =
            toml_patch::parse(&text).map_err(|error| BadInput::new(&name, error.message()))?;
        // The first patch spells out what the file only implies, such as the other half of a swap of keys.
        for (before, after) in [(&Settings::default(), &stored), (&self.saved, settings)] {
            toml_patch::patch(document.as_table_mut(), &table_of(before), &table_of(after));
        }
        let text = document.to_string();
        toml_file::parse::<Settings>(&name, &text).map(|_| text)
    }
}

pub fn save(settings: Res<Settings>, mut file: ResMut<SettingsFile>, mut notices: ResMut<Notices>) {
    notices.report(file.save(&settings));
}

#[cfg(test)]
mod tests {
    use bevy_enhanced_input::prelude::Binding;

    use super::*;
    use crate::play::{Device, InputAction};
    use crate::view::Quality;

    fn key(settings: &Settings, action: InputAction) -> Binding {
        settings.button(Device::Keyboard, action)
    }

    #[test]
    fn every_button_of_every_device_survives_the_file() {
        assert!(Device::Keyboard.buttons().contains(&KeyCode::NumpadEnter.into()));
        for device in Device::ALL {
            for button in device.buttons().into_iter().take(200) {
                let mut settings = Settings::default();
                settings.bind(device, InputAction::Rewind, Some(button));
                let text = toml::to_string(&settings).unwrap();
                assert_eq!(toml_file::parse("a", &text), Ok(settings), "{text}");
            }
        }
    }

    #[test]
    fn settings_persist_and_binding_a_used_key_swaps_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = Some(folder.path().join("new folder/settings.toml"));
        let (mut file, mut settings, _) = SettingsFile::open(path.clone());
        settings.bind(Device::Keyboard, InputAction::Jump, Some(KeyCode::ShiftLeft.into()));
        (settings.quality, settings.volume.effects.0) = (Some(Quality::High), 35.0);
        file.save(&settings).unwrap();
        assert_eq!(SettingsFile::open(path).1, settings);
        assert_eq!(key(&settings, InputAction::Sprint), KeyCode::Space.into());
    }

    #[test]
    fn the_settings_of_each_release_open_with_every_value_and_button() {
        let first = include_str!("../../../tests/fixtures/settings-1/28b790b.toml");
        let second = include_str!("../../../tests/fixtures/settings-1/a3e91b4.toml");
        for text in [first, second] {
            let settings: Settings = toml_file::parse("a", text).unwrap();
            assert_eq!(toml_file::values_lost(text, &toml::to_string(&settings).unwrap()), [""; 0]);
        }
        // Its keys were free then, and actions that came later have them by default.
        let first: Settings = toml_file::parse("a", first).unwrap();
        assert_eq!(
            [InputAction::Rewind, InputAction::Echo].map(|action| key(&first, action)),
            [KeyCode::KeyQ, KeyCode::KeyR].map(Binding::from)
        );
    }

    #[test]
    fn a_file_is_read_in_any_letter_case() {
        let text = "version = 1\nSensitivity = 150\ninvert = TRUE\nfield_of_view = 80.0\nquality = \"Low\"\nhas_seen_help = true\nbest_score = 9\n[keys]\nrewind = \"q\"";
        let settings: Settings = toml_file::parse("a", text).unwrap();
        let Settings {
            sensitivity, invert, field_of_view, quality, has_seen_help, best_score, ..
        } = settings;
        assert_eq!(
            (sensitivity.0, invert, field_of_view.0, quality, has_seen_help, best_score),
            (150.0, true, 80.0, Some(Quality::Low), true, 9)
        );
        assert_eq!(key(&settings, InputAction::Rewind), KeyCode::KeyQ.into());
    }

    #[test]
    fn no_file_leaves_one_key_with_two_actions() {
        let read = |keys: &str| toml_file::parse::<Settings>("a", &format!("[keys]\n{keys}"));
        let taken = read("rewind = 'W'").unwrap();
        assert_eq!(
            [InputAction::Rewind, InputAction::Forward].map(|action| key(&taken, action)),
            [KeyCode::KeyW, KeyCode::KeyR].map(Binding::from)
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
        let (mut file, mut settings, _) = SettingsFile::open(Some(link.clone()));
        settings.best_score = 7;
        file.save(&settings).unwrap();
        assert!(link.is_symlink() && SettingsFile::open(Some(real)).1.best_score == 7);
    }

    #[test]
    fn a_broken_file_is_named_and_kept() {
        let broken = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&broken, "\ninvrt = true").unwrap();
        let (mut file, mut settings, warning) = SettingsFile::open(Some(broken.path().to_owned()));
        assert!(warning.unwrap().contains(":2: unknown key `invrt`; did you mean `invert`?"));
        settings.invert = true;
        file.save(&settings).unwrap();
        assert_eq!(std::fs::read_to_string(&broken).unwrap(), "\ninvrt = true");
    }

    #[test]
    fn damaged_settings_never_panic() {
        let sample =
            "version = 1\nsensitivity = 90\nquality = 'low'\ntoggles = ['sprint']\nbest_score = 9
            [volume]\nmaster = 8\n[keys]\nrewind = 'W'\njump = 'Numpad5'
            [mouse]\nrewind = 'Button9'\n[gamepad]\nthrow = 'none'\nuse = 'LeftBumper'";
        crate::fuzzing::fuzz(&[sample], |bytes| {
            let text = text::decode(bytes).unwrap_or_default();
            let Ok(settings) = toml_file::parse::<Settings>("a", &text) else { return false };
            assert_eq!(toml_file::parse("a", &toml::to_string(&settings).unwrap()), Ok(settings));
            true
        });
    }

    #[test]
    fn saving_keeps_comments_and_what_was_typed_since_the_game_began() {
        let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        let text = "# Mine\nsensitivity = 150 # quick\n\n[keys]\nrewind = 'W' # swapped\n";
        std::fs::write(&path, text).unwrap();
        let (mut file, mut settings, _) = SettingsFile::open(Some(path.to_path_buf()));
        std::fs::write(&path, format!("captions = true\n{text}")).unwrap();
        settings.sensitivity.0 = 90.0;
        settings.bind(Device::Keyboard, InputAction::Rewind, Some(KeyCode::KeyB.into()));
        file.save(&settings).unwrap();

        let saved = std::fs::read_to_string(&path).unwrap();
        assert!(saved.contains("# Mine\nsensitivity = 90 # quick\n"), "{saved}");
        assert!(saved.contains("rewind = \"B\" # swapped"), "{saved}");
        settings.captions = true;
        assert_eq!(SettingsFile::open(Some(path.to_path_buf())).1, settings);

        std::fs::write(&path, "invrt = true").unwrap();
        settings.invert = true;
        assert!(file.save(&settings).unwrap_err().to_string().contains("unknown key `invrt`"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "invrt = true");
    }
}
