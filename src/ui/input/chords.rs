//! Tells egui which keys were pressed with Ctrl.
//!
//! It is otherwise told only of the modifiers that are down at the end of a frame. A slow frame can hold
//! a whole Ctrl+S, which would then type an "s" in a text box and save nothing.

use bevy::input::keyboard::KeyboardInput;
use bevy::prelude::*;
use bevy_egui::EguiInput;
use bevy_egui::egui::{Event, Key};

/// The modifiers that are down, as far as the keyboard's events have been read.
#[derive(Default)]
pub(super) struct Held {
    command: bool,
    /// Windows reports AltGr, which types letters, as Ctrl and Alt.
    alt: bool,
}

/// `letters` were pressed with Ctrl in this frame.
fn mark(events: &mut Vec<Event>, letters: &str) {
    if let Some(index) =
        events.iter().rposition(|event| matches!(event, Event::Text(text) if text == letters))
    {
        events.remove(index);
    }
    let press = events.iter_mut().rev().find_map(|event| match event {
        Event::Key { key, pressed: true, modifiers, .. }
            if Key::from_name(letters) == Some(*key) =>
        {
            Some(modifiers)
        }
        _ => None,
    });
    press.into_iter().for_each(|modifiers| (modifiers.ctrl, modifiers.command) = (true, true));
}

pub(super) fn mark_chords(
    mut keyboard: MessageReader<KeyboardInput>,
    keys: Res<ButtonInput<KeyCode>>,
    mut input: Single<&mut EguiInput>,
    mut held: Local<Held>,
) {
    use KeyCode::*;
    const COMMAND: [KeyCode; 4] = [ControlLeft, ControlRight, SuperLeft, SuperRight];
    const ALT: [KeyCode; 2] = [AltLeft, AltRight];
    for KeyboardInput { key_code, logical_key, state, .. } in keyboard.read() {
        match logical_key {
            _ if COMMAND.contains(key_code) => held.command = state.is_pressed(),
            _ if ALT.contains(key_code) => held.alt = state.is_pressed(),
            bevy::input::keyboard::Key::Character(letters)
                if state.is_pressed() && held.command && !held.alt =>
            {
                mark(&mut input.events, letters)
            }
            _ => {}
        }
    }
    // A key can come up while another window has the focus.
    *held = Held { command: keys.any_pressed(COMMAND), alt: keys.any_pressed(ALT) };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_with_ctrl_types_nothing_and_those_typed_before_it_stay() {
        let typed = |key, text: &str| {
            [
                Event::Key {
                    key,
                    physical_key: None,
                    pressed: true,
                    repeat: false,
                    modifiers: default(),
                },
                Event::Text(text.into()),
            ]
        };
        let mut events = [typed(Key::S, "s"), typed(Key::A, "a"), typed(Key::S, "s")].concat();
        mark(&mut events, "s");
        assert_eq!(events[..4], [typed(Key::S, "s"), typed(Key::A, "a")].concat());
        assert!(
            matches!(events[4..], [Event::Key { key: Key::S, modifiers, .. }] if modifiers.command)
        );
    }
}
