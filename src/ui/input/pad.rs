//! Menus by gamepad. Its buttons become the keys with which egui moves its focus.

use bevy::prelude::{Gamepad, GamepadButton};
use bevy_egui::egui::{Event, Key, Modifiers};

const KEYS: [(GamepadButton, Key, Modifiers); 5] = [
    (GamepadButton::DPadDown, Key::Tab, Modifiers::NONE),
    (GamepadButton::DPadUp, Key::Tab, Modifiers::SHIFT),
    (GamepadButton::DPadLeft, Key::ArrowLeft, Modifiers::NONE),
    (GamepadButton::DPadRight, Key::ArrowRight, Modifiers::NONE),
    (GamepadButton::South, Key::Enter, Modifiers::NONE),
];

pub(super) fn taps(pad: &Gamepad) -> impl Iterator<Item = Event> {
    let pressed = KEYS.into_iter().filter(|(button, ..)| pad.just_pressed(*button));
    pressed.flat_map(|(_, key, modifiers)| {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        [true, false].map(event)
    })
}

#[cfg(test)]
mod tests {
    use bevy::prelude::GamepadButton::{DPadDown, DPadLeft, DPadRight, DPadUp, South};
    use bevy_egui::egui::{Align2, Context, RawInput, Slider, Ui};

    use super::*;
    use crate::ui::widgets::{Card, choice};

    /// Shows a menu while each button is tapped in turn, with idle frames between.
    fn tap_through(presses: &[GamepadButton], mut menu: impl FnMut(&mut Ui)) {
        let context = Context::default();
        for press in presses.iter().flat_map(|button| [None, None, Some(*button)]) {
            let mut pad = Gamepad::default();
            press.into_iter().for_each(|button| pad.digital_mut().press(button));
            context.begin_pass(RawInput { events: taps(&pad).collect(), ..RawInput::default() });
            Card::menu("menu", Align2::CENTER_CENTER, [0.0; 2], 200.0).show(&context, &mut menu);
            context.end_pass().textures_delta.clear();
        }
    }

    #[test]
    fn the_pad_moves_through_a_menu_and_chooses() {
        let mut chosen = Vec::new();
        tap_through(&[DPadDown, DPadDown, DPadDown, South, DPadUp, South], |ui| {
            chosen.extend(["Resume", "Help", "Quit"].into_iter().filter(|name| choice(ui, name)));
        });
        assert_eq!(chosen, ["Quit", "Help"]);
    }

    #[test]
    fn the_pad_sets_a_slider() {
        let mut degrees = 65.0;
        tap_through(&[DPadDown, DPadRight, DPadRight, DPadRight, DPadLeft], |ui| {
            ui.add(Slider::new(&mut degrees, 40.0..=110.0).integer());
        });
        assert_eq!(degrees, 67.0);
    }
}
