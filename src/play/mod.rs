//! The game in a window: it reads the devices, runs a session or a replay, and says what to show.

mod backdrop;
mod controls;
mod director;
mod gamepad;
mod keys;
mod launch;
mod loading;
mod playing;
mod settings;
mod watching;

use bevy::prelude::*;

pub use self::controls::Controls;
pub use self::director::{Director, Mode, Screen};
pub use self::keys::{Deed, Key};
pub use self::launch::Launch;
pub use self::playing::Playing;
pub use self::settings::{Settings, SettingsFile};
pub use self::watching::{SPEEDS, Watching};
use crate::view::ViewSystems;

pub fn plugin(app: &mut App) {
    app.init_resource::<Controls>()
        .add_systems(
            Update,
            (controls::capture_cursor, controls::read_devices, gamepad::read, director::direct)
                .chain()
                .before(ViewSystems),
        )
        .add_systems(
            Last,
            (settings::save, director::finish_recording.run_if(on_message::<AppExit>)),
        );
}
