//! The settings themselves: their names in the file, their ranges and their defaults.

use std::collections::BTreeSet;

use bevy::prelude::*;
use bevy_enhanced_input::prelude::Binding;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::actions::InputAction;
use super::bindings::{Bindings, Device};
use crate::files::toml_file::Within;
use crate::view::{Graphics, Quality};

const VERSION: u32 = 1;

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    /// The speed of looking with the mouse or a stick, in percent of the default.
    pub sensitivity: Within<10, 500>,
    pub invert: bool,
    pub field_of_view: Within<40, 110>,
    /// With `None`, the game chooses by how long frames take.
    pub quality: Option<Quality>,
    /// In percent.
    pub interface_scale: Within<75, 200>,
    /// In percent.
    pub game_speed: Within<25, 100>,
    pub captions: bool,
    pub less_motion: bool,
    /// The actions that one press starts and the next ends.
    #[serde(deserialize_with = "held_actions")]
    pub toggles: BTreeSet<InputAction>,
    /// This and `best_score` come from files of the first release, and are written back unchanged.
    /// The score is shown with the missions.
    pub has_seen_help: bool,
    pub best_score: u64,
    pub volume: Volume,
    #[serde(deserialize_with = "Bindings::read::<0, _>")]
    keys: Bindings,
    #[serde(
        deserialize_with = "Bindings::read::<1, _>",
        skip_serializing_if = "Bindings::is_empty"
    )]
    mouse: Bindings,
    #[serde(
        deserialize_with = "Bindings::read::<2, _>",
        skip_serializing_if = "Bindings::is_empty"
    )]
    gamepad: Bindings,
}

/// Each is in percent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Volume {
    pub master: Within<0, 100>,
    pub ambience: Within<0, 100>,
    pub effects: Within<0, 100>,
}

impl Default for Volume {
    fn default() -> Self {
        Self { master: Within(80.0), ambience: Within(100.0), effects: Within(100.0) }
    }
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    const NEWER: &str = "these settings are from a newer Backburn; update it to use them";
    let is_newer = Within::<1, 1_000_000>::deserialize(deserializer)?.0 > VERSION.into();
    if is_newer { Err(D::Error::custom(NEWER)) } else { Ok(VERSION) }
}

fn held_actions<'de, D: Deserializer<'de>>(list: D) -> Result<BTreeSet<InputAction>, D::Error> {
    let actions = BTreeSet::<InputAction>::deserialize(list)?;
    let not_held = actions.iter().find(|action| !action.is_held());
    let Some(word) = not_held.map(|action| action.word()) else { return Ok(actions) };
    Err(D::Error::custom(format!("`{word}` is not held, so it cannot be a toggle")))
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            sensitivity: Within(100.0),
            invert: false,
            field_of_view: Within(Graphics::DEFAULT_FIELD_OF_VIEW.into()),
            quality: None,
            interface_scale: Within(100.0),
            game_speed: Within(100.0),
            captions: false,
            less_motion: false,
            toggles: default(),
            has_seen_help: false,
            best_score: 0,
            volume: default(),
            keys: default(),
            mouse: default(),
            gamepad: default(),
        }
    }
}

impl Settings {
    pub fn button(&self, device: Device, action: InputAction) -> Binding {
        [&self.keys, &self.mouse, &self.gamepad][device as usize].get(device, action)
    }

    /// With no button, the action is left with none on that device.
    pub fn bind(&mut self, device: Device, action: InputAction, button: Option<Binding>) {
        let tables = [&mut self.keys, &mut self.mouse, &mut self.gamepad];
        tables[device as usize].set(device, action, button.unwrap_or(Binding::None));
    }
}
