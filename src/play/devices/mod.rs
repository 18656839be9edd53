//! Turns keyboard, mouse and gamepad events into the input of a simulation tick.
//!
//! There are two steps, both in `PreUpdate`. `actions.rs` applies the player's bindings, and gives
//! the actions that are held or were just pressed. `controls.rs` accumulates those, with the
//! mouse's motion, in [`Controls`] until the next tick takes them. A rendered frame may have no
//! tick or several, and this way no press is lost or counted twice.
//!
//! `bevy_enhanced_input` says which actions are held. It sees only what is down as a frame begins, so presses
//! come from Bevy's own `just_pressed`.

mod actions;
mod controls;

use bevy::input::InputSystems;
use bevy::prelude::*;
use bevy_enhanced_input::prelude::{EnhancedInputPlugin, EnhancedInputSystems, InputContextAppExt};

pub use self::actions::{ActionState, InputCapture};
pub use self::controls::{Controls, Intent};
use super::{Mode, Settings};

/// In `PreUpdate`. [`ActionState`] and [`Controls`] are up to date after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct DeviceSystems;

pub(super) fn plugin(app: &mut App) {
    let prepare = (actions::bind.run_if(resource_changed::<Settings>), actions::choose_sources);
    let prepare = prepare.after(InputSystems).before(EnhancedInputSystems::Prepare);
    let reset = |mut controls: ResMut<Controls>| *controls = default();
    let read_actions = (actions::read_held, actions::read_pressed, actions::rebind).chain();
    let read =
        (read_actions, controls::read_buttons, controls::read_mouse, controls::read_wheel).chain();
    app.add_plugins(EnhancedInputPlugin)
        .add_input_context::<actions::PlayerInput>()
        .init_resource::<ActionState>()
        .init_resource::<InputCapture>()
        .init_resource::<Controls>()
        .add_systems(PreUpdate, prepare)
        .add_systems(PreUpdate, read.in_set(DeviceSystems).after(EnhancedInputSystems::Apply))
        .add_systems(OnEnter(Mode::Playing), reset);
}
