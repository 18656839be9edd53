//! Names buttons on screen by what is printed on the player's own keys.
//!
//! Bindings are physical key positions, so the key that Bevy calls `KeyW` has a Z on it in France.
//! [`KeyboardLayout`] learns what each key types, from the X server at start-up and from every
//! press. [`ButtonNames`] uses it to fill in placeholders such as `{rewind}` in the interface's
//! text.

#[cfg(target_os = "linux")]
mod x11;

use bevy::ecs::system::SystemParam;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy_enhanced_input::prelude::Binding;

use super::settings::button_name;
use super::{Device, InputAction, Settings};

/// The letter or sign that each key types.
#[derive(Resource, Default)]
pub struct KeyboardLayout(HashMap<KeyCode, char>);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<KeyboardLayout>().add_systems(Update, learn_from_presses);
    #[cfg(target_os = "linux")]
    app.add_systems(Startup, |mut layout: ResMut<KeyboardLayout>, _: Single<&Window>| {
        layout.0.extend(x11::keys().into_iter().flatten());
    });
}

/// This works on every platform, and follows a change of layout.
fn learn_from_presses(
    mut presses: MessageReader<KeyboardInput>,
    held: Res<ButtonInput<Key>>,
    mut layout: ResMut<KeyboardLayout>,
) {
    let modifiers = [Key::Shift, Key::Alt, Key::AltGraph, Key::Control];
    let is_plain = !held.any_pressed(modifiers.clone()) && !held.any_just_released(modifiers);
    for press in presses.read().filter(|press| is_plain && press.state.is_pressed()) {
        if let Key::Character(text) = &press.logical_key {
            layout.0.extend(text.parse().ok().map(|letter| (press.key_code, letter)));
        }
    }
}

impl KeyboardLayout {
    /// Gives `None` for `Binding::None`.
    pub fn name(&self, button: Binding) -> Option<String> {
        let place = (button != Binding::None).then(|| button_name(button))?;
        let Binding::Keyboard { key, .. } = button else { return Some(place) };
        // Digits are printed on their keys even where they need Shift, and keyboards for other
        // scripts have the US letters too.
        let is_digit = place.ends_with(|c: char| c.is_ascii_digit()) || place.starts_with("Numpad");
        let is_latin = |c: &&char| matches!(c, '!'..='~' | '\u{a1}'..'\u{250}');
        Some(match self.0.get(&key).filter(is_latin).filter(|_| !is_digit) {
            Some(letter) if letter.to_uppercase().len() == 1 => letter.to_uppercase().collect(),
            Some(letter) => letter.to_string(),
            None => place,
        })
    }
}

/// Gives the names of the buttons that actions are bound to.
#[derive(SystemParam)]
pub struct ButtonNames<'w> {
    settings: Res<'w, Settings>,
    layout: Res<'w, KeyboardLayout>,
}

impl ButtonNames<'_> {
    pub fn on(&self, device: Device, action: InputAction) -> Option<String> {
        let suffix = if device == Device::Mouse { " button" } else { "" };
        Some(self.layout.name(self.settings.button(device, action))? + suffix)
    }

    /// The name of the action's key, or of another button if it has no key.
    pub fn of(&self, action: InputAction) -> String {
        Device::ALL.iter().find_map(|device| self.on(*device, action)).unwrap_or("(none)".into())
    }

    /// Puts each action's button in place of its word in braces, as in "Hold {use}".
    pub fn fill(&self, text: &str) -> String {
        InputAction::all().fold(text.to_owned(), |text, action| {
            let word = format!("{{{}}}", action.word());
            if !text.contains(&word) {
                return text;
            }
            // A second mouse button in one sentence reads "the right one".
            let noun = if text.contains(" button") { " one" } else { " button" };
            let mouse = self.on(Device::Mouse, action).map(|name| name.replace(" button", noun));
            let mouse = mouse.map(|name| format!("the {}", name.to_lowercase()));
            text.replace(&word, &mouse.unwrap_or_else(|| self.of(action)))
        })
    }
}
