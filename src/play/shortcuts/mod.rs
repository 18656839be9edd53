//! The buttons that open and close the pause menu, the help, the plugin panel and the view from the
//! air.
//!
//! What a button does depends on what is open already, so one `match` lists every case.

use bevy::prelude::*;

use super::devices::{ActionState, DeviceSystems};
use super::{InputAction, Panel, Screen, go_back};
use crate::view::ViewState;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, switch_screens.after(DeviceSystems));
}

fn switch_screens(
    mut commands: Commands,
    actions: Res<ActionState>,
    screen: Res<State<Screen>>,
    panel: Res<State<Panel>>,
    view: Res<ViewState>,
) {
    use InputAction::{Air, Help, Menu, Panel as Toggle};
    for action in &actions.pressed {
        match (action, **screen, **panel) {
            (Menu | Toggle, Screen::Game, Panel::Open) => commands.set_state(Panel::Closed),
            (Menu | Air, Screen::Game, Panel::Air) => commands.set_state(Panel::Closed),
            (Air, Screen::Game, _) => commands.set_state(Panel::Air),
            (Toggle, Screen::Game, _) => commands.set_state(Panel::Open),
            (Menu, Screen::Game, _) => commands.set_state(Screen::Paused),
            // Leaving a briefing does not start its mission.
            (Menu, Screen::Briefing, _) if view.frame.tick == 0 => {
                commands.set_state(Screen::Paused)
            }
            (Menu, ..) | (Help, Screen::Help, _) => commands.queue(go_back),
            (Help, ..) => commands.set_state(Screen::Help),
            _ => {}
        }
    }
}
