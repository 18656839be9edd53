//! The player's settings, which are kept in `settings.toml`.
//!
//! [`Settings`] is both the resource that systems read and the file's Serde form, so a new setting
//! is one field there and one control on the settings screen. The file is written again whenever
//! the resource differs from what was last saved. Button bindings are stored only where they differ
//! from the defaults in `actions.rs`.

mod actions;
mod applying;
mod bindings;
mod file;
mod quality;
mod values;

use bevy::prelude::*;

pub use self::actions::InputAction;
pub use self::bindings::{Device, button_name};
pub use self::file::SettingsFile;
pub use self::quality::AutomaticQuality;
pub use self::values::Settings;

pub(super) fn plugin(app: &mut App) {
    // A slider changes its setting in every frame while it is dragged, so saving waits for the
    // release.
    let is_dragging = bevy::input::common_conditions::input_pressed(MouseButton::Left);
    app.add_systems(Last, file::save.run_if(not(is_dragging).or_else(on_message::<AppExit>)))
        .add_systems(Update, (applying::set_volumes, applying::set_reduced_motion))
        .add_systems(Last, quality::choose);
}
