//! The one way into the simulation. Everything here is an integer.

use std::sync::Arc;

use bevy::prelude::{Component, Resource};
use serde::Serialize;

use crate::files::text::choose;
use crate::fire::Cell;

/// Angles are in this many steps to a full turn.
pub const TURN_STEPS: f32 = 65_536.0;

/// At once.
pub const MAX_ECHOES: u8 = 3;

#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct TickInput {
    /// From -127 to 127.
    pub forward: i8,
    pub right: i8,
    /// To the right, since the last tick.
    pub turn: i16,
    /// Upward, since the last tick.
    pub pitch: i16,
    pub buttons: Buttons,
    /// While `reversible-rng` is off, the next number from an ordinary generator that no rewind
    /// winds back. It is an input, so such a session still verifies.
    pub luck: Option<u32>,
    pub commands: Vec<Command>,
    /// Each makes an echo as the tick begins, if the scenario has room for it.
    pub echoes: Vec<Arc<Tape>>,
}

/// The part of an input that is one person's doing, and so can be an echo's.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Steering {
    pub forward: i8,
    pub right: i8,
    pub turn: i16,
    pub pitch: i16,
    pub buttons: Buttons,
    pub tool: Option<u8>,
    pub interacts: bool,
    pub order: Option<Order>,
}

/// What the player did in time that was then rewound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tape {
    /// One for each tick.
    pub steering: Vec<Steering>,
    /// Their feet, as a frame has them, at each multiple of [`Self::PATH_TICKS`] from the last one
    /// at or before its start. It is only shown.
    pub path: Vec<[i64; 3]>,
}

impl Tape {
    pub const PATH_TICKS: u64 = 30;
    /// Ten minutes.
    pub const MAX_TICKS: usize = 36_000;
}

impl TickInput {
    /// Adds a command, in place of any that it would override.
    pub fn queue(&mut self, command: Command) {
        self.commands.retain(|earlier| match (earlier, &command) {
            (Command::Switch(a, _), Command::Switch(b, _)) => a != b,
            (a, b) => std::mem::discriminant(a) != std::mem::discriminant(b),
        });
        self.commands.push(command);
    }

    pub fn steering(&self) -> Steering {
        let Self { forward, right, turn, pitch, buttons, .. } = *self;
        let mut steering = Steering { forward, right, turn, pitch, buttons, ..Steering::default() };
        for command in &self.commands {
            match *command {
                Command::Tool(tool) => steering.tool = Some(tool),
                Command::Interact => steering.interacts = true,
                Command::Order(order) => steering.order = Some(order),
                _ => {}
            }
        }
        steering
    }

    /// The switches once this tick's commands are applied.
    pub fn switches(&self, mut before: Switches) -> Switches {
        for command in &self.commands {
            if let Command::Switch(switch, on) = *command {
                before.set(switch, on);
            }
        }
        before
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Buttons(pub u8);

impl Buttons {
    pub const SPRINT: Self = Self(1);
    pub const JUMP: Self = Self(2);
    pub const USE: Self = Self(4);
    pub const THROW: Self = Self(8);

    pub fn has(self, button: Self) -> bool {
        self.0 & button.0 != 0
    }
}

impl std::ops::BitOrAssign for Buttons {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// A tool is given by its number in the table. A wind takes over from the scenario's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Tool(u8),
    Switch(Switch, bool),
    Travel(Cell),

    Wind {
        centimetres_per_second: u16,
        toward_degrees: u16,
    },
    DrynessPercent(u8),
    MinuteOfDay(u16),
    /// As a multiple of life. Anything up to the scenario's own gives that.
    FireSpeed(u16),
    Interact,
    Order(Order),
}

/// What the player can tell a villager to do. Sessions store these by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub enum Order {
    Follow,
    Dig,
    Hose,
    Shelter,
}

impl Order {
    pub const ALL: [Self; 4] = [Self::Follow, Self::Dig, Self::Hose, Self::Shelter];
    pub const WORDS: [&str; 4] = ["follow", "dig", "hose", "shelter"];
}

/// One of the six plugins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    FixedPoint,
    ReversibleRng,
    Fire,
    ShLighting,
    Streaming,
    Occlusion,
}

impl Switch {
    pub const ALL: [Self; 6] = {
        use Switch::*;
        [FixedPoint, ReversibleRng, Fire, ShLighting, Streaming, Occlusion]
    };
    const NAMES: [&str; 6] =
        ["fixed-point", "reversible-rng", "fire", "sh-lighting", "streaming", "occlusion"];

    pub fn parse(word: &str) -> Result<Self, String> {
        choose("plugin", word.trim(), &Self::NAMES).map(|index| Self::ALL[index])
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The others change only the picture.
    pub fn changes_simulation(self) -> bool {
        matches!(self, Self::ReversibleRng | Self::Fire)
    }
}

/// A bit for each plugin that is off.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches(pub u8);

impl Switches {
    pub fn without(disabled: &[Switch]) -> Self {
        Self(disabled.iter().fold(0, |bits, switch| bits | 1 << *switch as u8))
    }

    pub fn is_on(self, switch: Switch) -> bool {
        self.0 >> switch as u8 & 1 == 0
    }

    pub fn set(&mut self, switch: Switch, on: bool) {
        self.0 = self.0 & !(1 << switch as u8) | u8::from(!on) << switch as u8;
    }
}
