//! The player's settings, which persist.

mod actions;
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
    // Not in every frame while a slider is dragged.
    let is_dragging = bevy::input::common_conditions::input_pressed(MouseButton::Left);
    app.add_systems(Last, file::save.run_if(not(is_dragging).or_else(on_message::<AppExit>)))
        .add_systems(Last, quality::choose);
}
