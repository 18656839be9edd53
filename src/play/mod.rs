//! The game in a window: it reads the devices, runs a session or a replay, and says what to show.

pub mod backdrop;
mod comfort;
mod devices;
mod ghost;
mod key_names;
pub mod launcher;
mod lessons;
pub mod loading;
mod notices;
pub mod playing;
mod progress;
pub mod replay;
mod settings;
mod shortcuts;
mod states;
#[cfg(test)]
mod tests;
mod volume;

use bevy::prelude::*;

pub use self::devices::{Controls, DeviceSystems, InputCapture};
pub use self::ghost::Ghost;
pub use self::key_names::{ButtonNames, KeyboardLayout};
pub use self::lessons::{Lessons, place_of_lesson};
pub use self::notices::Notices;
pub use self::playing::{Playing, RecordPath, shows_debrief};
pub use self::progress::{Judgement, Progress, Run, Slot};
pub use self::replay::Replay;
pub use self::settings::{AutomaticQuality, Device, InputAction, Settings, SettingsFile};
pub use self::states::{Mode, Panel, SHOW, Screen, enter, go_back, remove_with_session};

/// It needs the settings and their file, a [`RecordPath`] and a `Plan`.
pub fn plugin(app: &mut App) {
    app.add_plugins((states::plugin, notices::plugin, settings::plugin, key_names::plugin))
        .add_plugins((devices::plugin, backdrop::plugin, replay::plugin, playing::plugin))
        .add_plugins((loading::plugin, launcher::plugin, shortcuts::plugin, volume::plugin))
        .add_plugins((progress::plugin, ghost::plugin, lessons::plugin, comfort::plugin));
}
