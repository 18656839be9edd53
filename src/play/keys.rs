//! What keys can be set to do, and their names in the settings file.

use bevy::prelude::KeyCode;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::files::text::choose;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Deed {
    Forward,
    Back,
    Left,
    Right,
    Sprint,
    Jump,
    Use,
    Throw,
    Water,
    Shovel,
    Torch,
    Hand,
    Rewind,
    Panel,
    Help,
}

impl Deed {
    /// In the enum's order, each with its usual key and its description.
    pub const ALL: [(Self, KeyCode, &str); 15] = [
        (Self::Forward, KeyCode::KeyW, "Forward"),
        (Self::Back, KeyCode::KeyS, "Back"),
        (Self::Left, KeyCode::KeyA, "Left"),
        (Self::Right, KeyCode::KeyD, "Right"),
        (Self::Sprint, KeyCode::ShiftLeft, "Sprint"),
        (Self::Jump, KeyCode::Space, "Jump"),
        (Self::Use, KeyCode::KeyF, "Use the tool"),
        (Self::Throw, KeyCode::KeyG, "Throw"),
        (Self::Water, KeyCode::Digit1, "Water"),
        (Self::Shovel, KeyCode::Digit2, "Shovel"),
        (Self::Torch, KeyCode::Digit3, "Torch"),
        (Self::Hand, KeyCode::Digit4, "Hand"),
        (Self::Rewind, KeyCode::KeyR, "Rewind"),
        (Self::Panel, KeyCode::Tab, "Plugin panel"),
        (Self::Help, KeyCode::F1, "Help"),
    ];
    pub const TOOLS: [Self; 4] = [Self::Water, Self::Shovel, Self::Torch, Self::Hand];
}

/// A key that may be bound, named by its place on a US keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(pub KeyCode);

#[rustfmt::skip]
const BINDABLE: [KeyCode; 70] = {
    use KeyCode::*;
    [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM,
        KeyN, KeyO, KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
        Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9,
        F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12,
        Space, Tab, Backspace, CapsLock, ShiftLeft, ShiftRight, ControlLeft, ControlRight, AltLeft,
        Backquote, Minus, Equal, BracketLeft, BracketRight, Semicolon, Quote, Comma, Period, Slash,
        Backslash, PageUp, PageDown,
    ]
};

impl Key {
    pub fn new(code: KeyCode) -> Option<Self> {
        BINDABLE.contains(&code).then_some(Self(code))
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.0 {
            KeyCode::ShiftLeft => formatter.write_str("Shift"),
            KeyCode::ControlLeft => formatter.write_str("Ctrl"),
            KeyCode::AltLeft => formatter.write_str("Alt"),
            code => formatter.write_str(
                format!("{code:?}").trim_start_matches("Key").trim_start_matches("Digit"),
            ),
        }
    }
}

impl Serialize for Key {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let names = BINDABLE.map(|code| Self(code).to_string().to_lowercase());
        let index = choose(
            "key",
            &String::deserialize(deserializer)?,
            &names.each_ref().map(String::as_str),
        );
        index.map(|index| Self(BINDABLE[index])).map_err(D::Error::custom)
    }
}
