//! Lets a keyboard or a gamepad work the menus. Egui moves its focus with Tab and Shift+Tab, so the
//! arrow keys and the D-pad are translated into those.

use bevy::prelude::{Gamepad, GamepadButton};
use bevy_egui::egui::{Event, Key, Modifiers};

const PAD: [(GamepadButton, Key, Modifiers); 6] = [
    (GamepadButton::DPadDown, Key::Tab, Modifiers::NONE),
    (GamepadButton::DPadUp, Key::Tab, Modifiers::SHIFT),
    (GamepadButton::DPadLeft, Key::ArrowLeft, Modifiers::NONE),
    (GamepadButton::DPadRight, Key::ArrowRight, Modifiers::NONE),
    (GamepadButton::South, Key::Enter, Modifiers::NONE),
    (GamepadButton::West, Key::Delete, Modifiers::NONE),
];

fn tap(key: Key, modifiers: Modifiers) -> [Event; 2] {
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    [true, false].map(event)
}

pub(super) fn taps(pad: &Gamepad) -> impl Iterator<Item = Event> {
    let pressed = PAD.into_iter().filter(|(button, ..)| pad.just_pressed(*button));
    pressed.flat_map(|(_, key, modifiers)| tap(key, modifiers))
}

/// With nothing in focus, Enter goes to the first control. So do up and down, if `has_arrows`.
pub(super) fn steer(events: &mut [Event], has_focus: bool, has_arrows: bool) {
    for event in events {
        if let Event::Key { key, modifiers, .. } = event {
            (*key, *modifiers) = match *key {
                Key::ArrowDown if has_focus || has_arrows => (Key::Tab, Modifiers::NONE),
                Key::ArrowUp if has_focus || has_arrows => (Key::Tab, Modifiers::SHIFT),
                Key::Enter if !has_focus => (Key::Tab, Modifiers::NONE),
                _ => continue,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::prelude::GamepadButton::{DPadDown, DPadLeft, DPadRight, DPadUp, South};
    use bevy_egui::egui::{Context, RawInput, Rect, Slider, Ui, pos2};

    use super::*;
    use crate::ui::widgets::{Card, wide_button};

    /// Shows a menu in a small window while each button is tapped in turn, with idle frames
    /// between. It does so once for a pad, and once for the keys that do the same.
    fn tap_through(presses: &[GamepadButton], mut menu: impl FnMut(&mut Ui)) {
        for is_keyboard in [false, true] {
            let context = Context::default();
            context.set_fonts(crate::ui::typeface::fonts());
            context.all_styles_mut(|style| {
                style.scroll_animation = bevy_egui::egui::style::ScrollAnimation::none()
            });
            for press in presses.iter().flat_map(|button| [None, None, None, Some(*button)]) {
                let mut pad = Gamepad::default();
                press.into_iter().for_each(|button| pad.digital_mut().press(button));
                let mut events: Vec<Event> = match press.filter(|_| is_keyboard) {
                    Some(DPadDown) => tap(Key::ArrowDown, Modifiers::NONE).into(),
                    Some(DPadUp) => tap(Key::ArrowUp, Modifiers::NONE).into(),
                    _ => taps(&pad).collect(),
                };
                steer(&mut events, context.memory(|memory| memory.focused().is_some()), true);
                let screen_rect = Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(400.0, 200.0)));
                context.begin_pass(RawInput { events, screen_rect, ..RawInput::default() });
                Card::dialog(&context, "menu", 200.0, &mut menu);
                context.end_pass().textures_delta.clear();
            }
        }
    }

    #[test]
    fn the_pad_and_the_keys_move_through_a_menu_and_choose() {
        let mut chosen = Vec::new();
        tap_through(&[South, DPadDown, DPadDown, South, DPadUp, South], |ui| {
            chosen.extend(
                ["Resume", "Help", "Quit"].into_iter().filter(|name| wide_button(ui, name)),
            );
        });
        assert_eq!(chosen, ["Quit", "Help", "Quit", "Help"]);
    }

    #[test]
    fn they_set_a_slider() {
        let mut degrees = 65.0;
        tap_through(&[DPadDown, DPadRight, DPadRight, DPadRight, DPadLeft], |ui| {
            ui.add(Slider::new(&mut degrees, 40.0..=110.0).integer());
        });
        assert_eq!(degrees, 69.0);
    }

    #[test]
    fn a_menu_too_long_for_the_window_scrolls_to_the_focus() {
        let mut chosen = Vec::new();
        tap_through(&[[DPadDown; 15].as_slice(), &[South]].concat(), |ui| {
            for (number, button) in
                (1..=20).map(|number| (number, ui.button("a"))).collect::<Vec<_>>()
            {
                chosen.extend(
                    button.clicked().then_some((number, ui.clip_rect().contains_rect(button.rect))),
                );
            }
        });
        assert_eq!(chosen, [(15, true); 2]);
    }
}
