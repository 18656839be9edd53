//! Shares the keyboard, the mouse and the gamepad between egui and the game.
//!
//! Before egui's pass, `filter_input` removes the events that are meant for the game. After it,
//! `claim_input` tells the game whether the interface is using the pointer or the keyboard.

mod chords;
mod focus;

use bevy::prelude::*;
use bevy_egui::egui::{Event, Key};
use bevy_egui::{EguiInput, EguiPreUpdateSet};

use super::context::{Egui, UiPass, UiSystems};
use crate::play::{CurrentStates, DeviceSystems, InputCapture, Mode, Panel, Screen};

pub(super) fn plugin(app: &mut App) {
    let filter = (chords::mark_chords, filter_input)
        .chain()
        .after(bevy::input::InputSystems)
        .before(DeviceSystems);
    let filter = filter.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass);
    app.add_systems(PreUpdate, filter).add_systems(UiPass, claim_input.in_set(UiSystems::Claim));
}

/// Egui hears nothing while the mouse is captured, or a button is being bound. In play it never
/// hears Tab, which would give a button the focus and let Space press it.
fn filter_input(
    states: CurrentStates,
    capture: Res<InputCapture>,

    egui: Option<Res<Egui>>,
    pads: Query<&Gamepad>,
    mut input: Single<&mut EguiInput>,
) {
    let (mode, screen, panel) = (**states.mode, **states.screen, **states.panel);
    let events = &mut input.events;
    if capture.is_captured || capture.rebinding.is_some() {
        events.retain(is_release);
        events.extend(capture.is_captured.then_some(Event::PointerGone));
        return;
    }
    let is_tab = |event: &Event| matches!(event, Event::Key { key: Key::Tab, .. });
    if matches!(screen, Screen::Game | Screen::Editor) && !capture.is_typing {
        events.retain(|event| !is_tab(event));
    }
    // In play the pad's buttons are the game's.
    if capture.wants_mouse {
        return;
    }
    events.extend(pads.iter().flat_map(focus::taps));
    // The editor has its own use for the keys, and a replay for up and down.
    if screen != Screen::Editor {
        let has_focus = egui.is_some_and(|egui| egui.memory(|memory| memory.focused().is_some()));
        let is_watching = (mode, screen, panel) == (Mode::Replay, Screen::Game, Panel::Closed);
        focus::steer(events, has_focus, !is_watching);
    }
}

fn is_release(event: &Event) -> bool {
    matches!(event, Event::PointerButton { pressed: false, .. } | Event::Key { pressed: false, .. })
}

fn claim_input(egui: Res<Egui>, mut capture: ResMut<InputCapture>) {
    capture.is_pointer_over_ui = egui.egui_wants_pointer_input() || egui.is_pointer_over_egui();
    capture.is_typing = egui.text_edit_focused();
}
