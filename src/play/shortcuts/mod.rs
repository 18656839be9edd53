//! The buttons that open and close screens, and taking and freeing the mouse.

use bevy::prelude::*;
use bevy::window::{CursorGrabMode, CursorOptions, PrimaryWindow, WindowFocused};

use super::devices::{ActionState, DeviceSystems};
use super::{InputAction, InputCapture, Panel, Playing, Screen, go_back};
use crate::view::ViewState;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, switch_screens.after(DeviceSystems))
        .add_systems(Update, capture_mouse);
}

fn switch_screens(
    mut commands: Commands,
    actions: Res<ActionState>,
    screen: Res<State<Screen>>,
    panel: Res<State<Panel>>,
    view: Res<ViewState>,
) {
    let has_landscape = view.store.blueprint().landscape.is_some();
    if *panel == Panel::Air && !has_landscape {
        commands.set_state(Panel::Closed);
    }
    use InputAction::{Air, Help, Menu, Panel as Toggle};
    for action in &actions.pressed {
        match (action, **screen, **panel) {
            (Menu | Toggle, Screen::Game, Panel::Open) => commands.set_state(Panel::Closed),
            (Menu | Air, Screen::Game, Panel::Air) => commands.set_state(Panel::Closed),
            (Air, Screen::Game, _) if has_landscape => commands.set_state(Panel::Air),
            (Toggle, Screen::Game, _) => commands.set_state(Panel::Open),
            (Menu, Screen::Game, _) => commands.set_state(Screen::Paused),
            (Menu, ..) | (Help, Screen::Help, _) => commands.queue(go_back),
            (Help, ..) => commands.set_state(Screen::Help),
            _ => {}
        }
    }
}

fn capture_mouse(
    mut commands: Commands,
    screen: Res<State<Screen>>,
    panel: Res<State<Panel>>,
    playing: Option<Res<Playing>>,
    mouse: Res<ButtonInput<MouseButton>>,
    mut focus: ResMut<InputCapture>,
    mut window: MessageReader<WindowFocused>,
    mut is_away: Local<bool>,
    mut has_run: Local<bool>,
    mut cursor: Single<&mut CursorOptions, With<PrimaryWindow>>,
) {
    let is_clicked = mouse.just_pressed(MouseButton::Left);
    *is_away = window.read().last().map_or(*is_away, |event| !event.focused) && !is_clicked;
    if *is_away && focus.is_captured {
        commands.set_state(Screen::Paused);
    }
    let is_in_front = *screen == Screen::Game && *panel == Panel::Closed;
    let wants_mouse = is_in_front && playing.is_some_and(|game| game.ending().is_none());
    // Coming back to the game takes the mouse with no need of a click. Opening the window does not.
    let is_back = std::mem::replace(&mut *has_run, true) && !focus.wants_mouse;
    let takes = !focus.is_captured && (is_back || (is_clicked && !focus.is_pointer_over_ui));
    focus.is_click_spent = (focus.is_click_spent || takes) && mouse.pressed(MouseButton::Left);
    (focus.wants_mouse, focus.is_captured) =
        (wants_mouse, wants_mouse && (focus.is_captured || takes));
    if cursor.visible == focus.is_captured {
        cursor.visible = !focus.is_captured;
        cursor.grab_mode =
            if cursor.visible { CursorGrabMode::None } else { CursorGrabMode::Locked };
    }
}
