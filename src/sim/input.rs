//! The one way into the simulation. Everything here is an integer.

use bevy::prelude::Resource;

use crate::files::text::choose;
use crate::fire::Cell;

/// Angles are in this many steps to a full turn.
pub const TURN_STEPS: f32 = 65_536.0;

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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
