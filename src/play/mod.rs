//! The game in a window: it reads the input devices, runs a session or a replay, and tells the view
//! what to draw.
//!
//! One [`Mode`] runs at a time: `backdrop` behind the title, `playing`, `replay`, or the editor. In
//! each rendered frame, `devices` turns button presses into [`Controls`], the mode runs as many
//! simulation ticks as are due, and it then writes the `ViewState`. `launcher` and `loading` start
//! sessions from files. `settings` and `progress` are what is kept between runs. Nothing here draws
//! an interface; `ui` does that from these resources.

mod air;
pub mod backdrop;
mod celebration;
mod cursor;
mod devices;
mod filming;
mod ghost;
mod key_names;
pub mod launcher;
mod lessons;
pub mod loading;
mod notices;
mod packs;
mod plan;
pub mod playing;
mod progress;
pub mod replay;
mod settings;
mod shortcuts;
mod states;
#[cfg(test)]
mod tests;
mod watch;

use bevy::prelude::*;

pub use self::air::AirCamera;
pub use self::celebration::{Celebration, shows_debrief};
pub use self::devices::{Controls, DeviceSystems, InputCapture};
pub use self::filming::Filming;
pub use self::ghost::Ghost;
pub use self::key_names::{ButtonNames, KeyboardLayout};
pub use self::lessons::{Lessons, place_of_lesson};
pub use self::notices::Notices;
pub use self::packs::{PackedLevel, packed_levels};
pub use self::plan::{Plan, Prospect};
pub use self::playing::{Playing, RecordPath, RewindEnd};
pub use self::progress::{MissionResult, Progress, Run, Slot};
pub use self::replay::Replay;
pub use self::settings::{AutomaticQuality, Device, InputAction, Settings, SettingsFile};
pub use self::states::{
    CurrentStates, Mode, Panel, Screen, WRITE_VIEW, enter, go_back, remove_with_session,
};
pub use self::watch::{Alert, AlertKind, FireWatch};

/// The app must already have [`Settings`], a [`SettingsFile`], a [`RecordPath`] and
/// `LaunchOptions`.
pub fn plugin(app: &mut App) {
    app.add_plugins((states::plugin, notices::plugin, settings::plugin, key_names::plugin))
        .add_plugins((devices::plugin, backdrop::plugin, replay::plugin, playing::plugin))
        .add_plugins((loading::plugin, launcher::plugin, shortcuts::plugin, cursor::plugin))
        .add_plugins((
            crate::platform::window::plugin,
            progress::plugin,
            ghost::plugin,
            watch::plugin,
            lessons::plugin,
            celebration::plugin,
            air::plugin,
            plan::plugin,
            packs::plugin,
            filming::plugin,
        ));
}
