//! The actions that a button can be bound to, each with its name and its default buttons.

use bevy::prelude::{Component, GamepadButton, KeyCode, MouseButton};
use strum::{EnumIter, IntoEnumIterator, IntoStaticStr};

use crate::frame::{Order, Tool};

/// The settings screen lists them in this order.
#[derive(
    Component, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumIter, IntoStaticStr,
)]
#[strum(serialize_all = "snake_case")]
pub enum InputAction {
    Forward,
    Back,
    Left,
    Right,
    Sprint,
    Jump,
    Use,
    Throw,
    Rewind,
    Echo,
    Hurry,
    Interact,
    Order(Order),
    Panel,
    Air,
    Help,
    Menu,
    LookUp,
    LookDown,
    LookLeft,
    LookRight,
    NextTool,
    PreviousTool,
    Tool(Tool),
}

impl InputAction {
    /// Every action, with one for each order and each tool.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::iter().flat_map(|action| match action {
            Self::Order(_) => Order::ALL.map(Self::Order).to_vec(),
            Self::Tool(_) => Tool::ALL.map(Self::Tool).to_vec(),
            _ => vec![action],
        })
    }

    /// Its name on screen, its default key, and its default gamepad button.
    pub(super) fn spec(self) -> (&'static str, Option<KeyCode>, Option<GamepadButton>) {
        use GamepadButton::*;
        use KeyCode::*;
        match self {
            Self::Forward => ("Forward", Some(KeyW), None),
            Self::Back => ("Back", Some(KeyS), None),
            Self::Left => ("Left", Some(KeyA), None),
            Self::Right => ("Right", Some(KeyD), None),
            Self::Sprint => ("Sprint", Some(ShiftLeft), Some(LeftThumb)),
            Self::Jump => ("Jump", Some(Space), Some(South)),
            Self::Use => ("Use the tool", Some(KeyF), Some(RightTrigger2)),
            Self::Throw => ("Throw", Some(KeyG), Some(LeftTrigger2)),
            Self::Rewind => ("Rewind", Some(KeyR), Some(North)),
            Self::Echo => ("Leave an echo", Some(KeyQ), Some(East)),
            Self::Hurry => ("Hurry time on", Some(KeyT), Some(RightThumb)),
            Self::Interact => ("Take up, let go", Some(KeyE), Some(West)),
            Self::Order(Order::Follow) => ("Crew: follow me", Some(KeyZ), Some(DPadUp)),
            Self::Order(Order::Dig) => ("Crew: dig a line", Some(KeyX), Some(DPadLeft)),
            Self::Order(Order::Hose) => ("Crew: hold a hose", Some(KeyC), Some(DPadRight)),
            Self::Order(Order::Shelter) => ("Crew: take shelter", Some(KeyV), Some(DPadDown)),
            Self::Panel => ("Plugin panel", Some(Tab), None),
            Self::Air => ("Watch from the air", Some(KeyM), Some(GamepadButton::Select)),
            Self::Help => ("Help", Some(F1), None),
            Self::Menu => ("Menu", Some(Escape), Some(Start)),
            Self::LookUp => ("Look up", Some(ArrowUp), None),
            Self::LookDown => ("Look down", Some(ArrowDown), None),
            Self::LookLeft => ("Look left", Some(ArrowLeft), None),
            Self::LookRight => ("Look right", Some(ArrowRight), None),
            Self::NextTool => ("Next tool", None, Some(RightTrigger)),
            Self::PreviousTool => ("Previous tool", None, Some(LeftTrigger)),
            Self::Tool(tool) => (tool.spec().name, Some(tool.spec().default_key), None),
        }
    }

    pub(super) fn default_mouse_button(self) -> Option<MouseButton> {
        match self {
            Self::Use => Some(MouseButton::Left),
            Self::Throw => Some(MouseButton::Right),
            _ => None,
        }
    }

    /// Whether it lasts for as long as its button is down, and so can be a toggle instead.
    pub fn is_held(self) -> bool {
        use InputAction::*;
        matches!(self, Forward | Back | Left | Right | Sprint | Use | Rewind | Hurry)
            || matches!(self, LookUp | LookDown | LookLeft | LookRight)
    }

    /// Its name in the settings file, and in placeholders such as `{use}`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Order(order) => Order::WORDS[order as usize],
            Self::Tool(tool) => tool.spec().word,
            _ => self.into(),
        }
    }

    /// Its name on screen.
    pub fn name(self) -> &'static str {
        self.spec().0
    }
}
