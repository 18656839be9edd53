//! What buttons can be set to do.

use bevy::prelude::GamepadButton::*;
use bevy::prelude::KeyCode::*;
use bevy::prelude::{GamepadButton, KeyCode, MouseButton};

use crate::frame::{Order, Tool};

#[derive(bevy::prelude::Component, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

pub(super) type Buttons = (Option<KeyCode>, Option<MouseButton>, Option<GamepadButton>);

/// An action, its word in the settings file, its name on screen, and its default buttons.
type Row = (InputAction, &'static str, &'static str, Buttons);

const TABLE: &[Row] = {
    use InputAction as A;
    &[
        (A::Forward, "forward", "Forward", (Some(KeyW), None, None)),
        (A::Back, "back", "Back", (Some(KeyS), None, None)),
        (A::Left, "left", "Left", (Some(KeyA), None, None)),
        (A::Right, "right", "Right", (Some(KeyD), None, None)),
        (A::Sprint, "sprint", "Sprint", (Some(ShiftLeft), None, Some(LeftThumb))),
        (A::Jump, "jump", "Jump", (Some(Space), None, Some(South))),
        (A::Use, "use", "Use the tool", (Some(KeyF), Some(MouseButton::Left), Some(RightTrigger2))),
        (A::Throw, "throw", "Throw", (Some(KeyG), Some(MouseButton::Right), Some(LeftTrigger2))),
        (A::Rewind, "rewind", "Rewind", (Some(KeyR), None, Some(North))),
        (A::Echo, "echo", "Leave an echo", (Some(KeyQ), None, Some(East))),
        (A::Hurry, "hurry", "Hurry time on", (Some(KeyT), None, Some(RightThumb))),
        (A::Interact, "interact", "Take up, let go", (Some(KeyE), None, Some(West))),
        (A::Order(Order::Follow), "follow", "Crew: follow me", (Some(KeyZ), None, Some(DPadUp))),
        (A::Order(Order::Dig), "dig", "Crew: dig a line", (Some(KeyX), None, Some(DPadLeft))),
        (A::Order(Order::Hose), "hose", "Crew: hold a hose", (Some(KeyC), None, Some(DPadRight))),
        (
            A::Order(Order::Shelter),
            "shelter",
            "Crew: take shelter",
            (Some(KeyV), None, Some(DPadDown)),
        ),
        (A::Panel, "panel", "Plugin panel", (Some(Tab), None, None)),
        (A::Air, "air", "Watch from the air", (Some(KeyM), None, Some(GamepadButton::Select))),
        (A::Help, "help", "Help", (Some(F1), None, None)),
        (A::Menu, "menu", "Menu", (Some(Escape), None, Some(Start))),
        (A::LookUp, "look_up", "Look up", (Some(ArrowUp), None, None)),
        (A::LookDown, "look_down", "Look down", (Some(ArrowDown), None, None)),
        (A::LookLeft, "look_left", "Look left", (Some(ArrowLeft), None, None)),
        (A::LookRight, "look_right", "Look right", (Some(ArrowRight), None, None)),
        (A::NextTool, "next_tool", "Next tool", (None, None, Some(RightTrigger))),
        (A::PreviousTool, "previous_tool", "Previous tool", (None, None, Some(LeftTrigger))),
    ]
};

impl InputAction {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0).chain(Tool::ALL.map(Self::Tool))
    }

    pub(super) fn row(self) -> Row {
        let Self::Tool(tool) = self else {
            return *TABLE.iter().find(|row| row.0 == self).expect("each action has a row");
        };
        (self, tool.spec().word, tool.spec().name, (Some(tool.spec().default_key), None, None))
    }

    /// Whether it lasts for as long as its button is down, and so can be a toggle instead.
    pub fn is_held(self) -> bool {
        use InputAction::*;
        matches!(self, Forward | Back | Left | Right | Sprint | Use | Rewind | Hurry)
            || matches!(self, LookUp | LookDown | LookLeft | LookRight)
    }

    pub fn word(self) -> &'static str {
        self.row().1
    }

    pub fn name(self) -> &'static str {
        self.row().2
    }
}
