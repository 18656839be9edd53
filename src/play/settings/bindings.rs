//! Maps each input action to a button of a device, and names the buttons for the settings file.

use std::collections::BTreeMap;

use bevy::prelude::*;
use bevy::reflect::Typed;
use bevy::reflect::enums::DynamicEnum;
use bevy_enhanced_input::prelude::Binding;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use strum::{Display, VariantArray};

use super::actions::InputAction;
use crate::files::text::choose;

/// A kind of input device. An action has at most one button on each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
pub enum Device {
    Keyboard,
    Mouse,
    Gamepad,
}

/// Bevy's names for some buttons, each with the name that a player would use.
const ALIASES: [(&str, &str); 8] = [
    ("ShiftLeft", "Shift"),
    ("ControlLeft", "Ctrl"),
    ("AltLeft", "Alt"),
    ("Escape", "Esc"),
    ("LeftTrigger", "LeftBumper"),
    ("RightTrigger", "RightBumper"),
    ("LeftTrigger2", "LeftTrigger"),
    ("RightTrigger2", "RightTrigger"),
];

/// The button's name in the settings file. A key is named by its place on a US keyboard.
pub fn button_name(button: Binding) -> String {
    let name = match button {
        Binding::Keyboard { key, .. } => format!("{key:?}"),
        Binding::MouseButton { button, .. } => format!("{button:?}"),
        Binding::GamepadButton(button) => format!("{button:?}"),
        _ => "none".to_owned(),
    };
    let letter =
        name.strip_prefix("Key").or(name.strip_prefix("Digit")).filter(|key| key.len() == 1);
    let alias = ALIASES.iter().find(|(long, _)| *long == name).map(|(_, alias)| *alias);
    alias.or(letter).unwrap_or(&name).replace("Other(", "Button").replace(')', "")
}

/// Lists the unit variants of one of Bevy's enums by reflection, followed by `others` and no
/// button.
fn variants<B: FromReflect + Typed + Into<Binding>>(
    others: impl Iterator<Item = B>,
) -> Vec<Binding> {
    let names = B::type_info().as_enum().into_iter().flat_map(|info| info.variant_names());
    let named = names.filter_map(|name| B::from_reflect(&DynamicEnum::new(*name, ())));
    named.chain(others).map(Into::into).chain([Binding::None]).collect()
}

impl Device {
    pub const ALL: [Self; 3] = *Self::VARIANTS.as_array().unwrap();

    /// Every button of this device that the settings file can name.
    pub fn buttons(self) -> Vec<Binding> {
        match self {
            Self::Keyboard => variants::<KeyCode>(std::iter::empty()),
            // Wayland gives the kernel's codes, which end here.
            Self::Mouse => variants((0..0x300).map(MouseButton::Other)),
            Self::Gamepad => variants((0..=u8::MAX).map(GamepadButton::Other)),
        }
    }

    fn default_button(self, action: InputAction) -> Binding {
        let (_, key, pad) = action.spec();
        match self {
            Self::Keyboard => key.map_or(Binding::None, Into::into),
            Self::Mouse => action.default_mouse_button().map_or(Binding::None, Into::into),
            Self::Gamepad => pad.map_or(Binding::None, Into::into),
        }
    }
}

/// The bindings of one device that differ from its defaults.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Bindings(BTreeMap<InputAction, Binding>);

impl Bindings {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, device: Device, action: InputAction) -> Binding {
        self.0.get(&action).copied().unwrap_or_else(|| device.default_button(action))
    }

    /// An action that already had the button gets this one's old button.
    pub fn set(&mut self, device: Device, action: InputAction, button: Binding) {
        let has_it =
            |other: &InputAction| button != Binding::None && self.get(device, *other) == button;
        if let Some(other) = InputAction::all().find(has_it) {
            self.0.insert(other, self.get(device, action));
        }
        self.0.insert(action, button);
        self.0.retain(|action, button| *button != device.default_button(*action));
    }

    /// Reads the table of `Device::ALL[DEVICE]`. It binds as the settings screen does, so an action
    /// that loses its button is left with another.
    pub fn read<'de, const DEVICE: usize, D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let asked = BTreeMap::<InputAction, NamedButton<DEVICE>>::deserialize(from)?;
        let (device, mut table) = (Device::ALL[DEVICE], Self::default());
        asked.iter().for_each(|(action, button)| table.set(device, *action, button.0));
        let lost = asked.iter().find(|(action, button)| table.get(device, **action) != button.0);
        let Some(name) = lost.map(|(_, button)| button_name(button.0)) else { return Ok(table) };
        Err(D::Error::custom(format!("`{name}` is set twice; give it to one action")))
    }
}

impl Serialize for Bindings {
    fn serialize<S: Serializer>(&self, table: S) -> Result<S::Ok, S::Error> {
        let named = self.0.iter().map(|(action, button)| (action.word(), button_name(*button)));
        table.collect_map(named)
    }
}

/// Reads a word, and finds the one of `all` that has that name. An error suggests the nearest.
fn read_one_of<'de, T: Copy, D: Deserializer<'de>>(
    word: D,
    kind: &str,
    all: &[T],
    name: impl Fn(T) -> String,
) -> Result<T, D::Error> {
    let names: Vec<String> = all.iter().map(|item| name(*item).to_lowercase()).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    Ok(all[choose(kind, &String::deserialize(word)?, &names).map_err(D::Error::custom)?])
}

impl<'de> Deserialize<'de> for InputAction {
    fn deserialize<D: Deserializer<'de>>(word: D) -> Result<Self, D::Error> {
        let all: Vec<Self> = Self::all().collect();
        read_one_of(word, "action", &all, |action| action.word().to_owned())
    }
}

impl Serialize for InputAction {
    fn serialize<S: Serializer>(&self, word: S) -> Result<S::Ok, S::Error> {
        word.serialize_str(self.word())
    }
}

/// A button of `Device::ALL[DEVICE]`, read from its name.
struct NamedButton<const DEVICE: usize>(Binding);

impl<'de, const DEVICE: usize> Deserialize<'de> for NamedButton<DEVICE> {
    fn deserialize<D: Deserializer<'de>>(word: D) -> Result<Self, D::Error> {
        let kind = ["key", "mouse button", "gamepad button"][DEVICE];
        read_one_of(word, kind, &Device::ALL[DEVICE].buttons(), button_name).map(Self)
    }
}
