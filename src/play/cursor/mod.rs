//! Captures the mouse for looking around, and frees it for menus.
//!
//! The game wants the mouse whenever the player is on foot with nothing open. It takes it at once
//! on return from a menu, but waits for a click when the window has just opened. If the window
//! loses focus while the mouse is captured, or a browser frees it, the game pauses.

use bevy::prelude::*;
use bevy::window::{CursorOptions, PrimaryWindow, WindowFocused};

use super::{CurrentStates, InputCapture, Panel, Playing, Screen};
use crate::platform::window::{self, PointerFreed};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, (pause_when_unfocused, capture_mouse).chain());
}

fn pause_when_unfocused(
    mut commands: Commands,
    mouse: Res<ButtonInput<MouseButton>>,
    capture: Res<InputCapture>,
    mut focus_events: MessageReader<WindowFocused>,
    mut freed: MessageReader<PointerFreed>,
    mut is_unfocused: Local<bool>,
) {
    *is_unfocused = focus_events.read().last().map_or(*is_unfocused, |event| !event.focused);
    *is_unfocused &= !mouse.just_pressed(MouseButton::Left);
    let is_freed = freed.read().count() > 0;
    if (*is_unfocused || is_freed) && capture.is_captured {
        commands.set_state(Screen::Paused);
    }
}

fn capture_mouse(
    states: CurrentStates,
    playing: Option<Res<Playing>>,
    mouse: Res<ButtonInput<MouseButton>>,
    mut capture: ResMut<InputCapture>,
    mut has_run: Local<bool>,
    mut was_refused: Local<bool>,
    cursor: Single<&mut CursorOptions, With<PrimaryWindow>>,
) {
    let is_in_front = *states.screen == Screen::Game && *states.panel == Panel::Closed;
    let is_returning = std::mem::replace(&mut *has_run, true) && !capture.wants_mouse;
    let is_clicked = mouse.just_pressed(MouseButton::Left) && !capture.is_pointer_over_ui;
    let takes = !capture.is_captured && (is_returning || is_clicked);
    // A browser that has refused the lock may grant it before the game sees the click that asks again.
    let asks_again =
        std::mem::replace(&mut *was_refused, window::is_capture_refused()) && is_clicked;
    capture.is_click_spent =
        (capture.is_click_spent || takes || asks_again) && mouse.pressed(MouseButton::Left);
    capture.wants_mouse = is_in_front && playing.is_some_and(|game| game.is_steered());
    capture.is_captured = capture.wants_mouse && (capture.is_captured || takes);
    window::capture_pointer(cursor.into_inner(), capture.is_captured);
}
