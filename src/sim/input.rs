//! The simulation's only input: all that the player, a script or the plugin panel did in one tick.
//!
//! A session stores these, and simulating them again gives the same state. So what can change that
//! state is an integer here, and is never rounded on its way to a file.

use std::sync::Arc;

use bevy::prelude::{Component, Resource};
use serde::Serialize;

use crate::fire::Cell;
use crate::frame::{Assignment, Order, Switch, Switches, Tool};
use crate::position::WorldPosition;

#[derive(Resource, Clone, Debug, Default, PartialEq, Eq)]
pub struct TickInput {
    /// From -127 to 127.
    pub forward: i8,
    pub right: i8,
    /// To the right, since the last tick, in 65,536ths of a turn.
    pub turn: i16,
    /// Upward, since the last tick.
    pub pitch: i16,
    pub buttons: Buttons,
    /// While `reversible-rng` is off, the next number from an ordinary generator that no rewind
    /// winds back. It is an input, so such a session still verifies.
    pub sequential_draw: Option<u32>,
    pub commands: Vec<Command>,
    /// Each makes an echo as the tick begins, if the scenario has room for it.
    pub echoes: Vec<Arc<EchoInputs>>,
}

/// The part of an input that is one person's doing, and so can be an echo's.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Steering {
    pub forward: i8,
    pub right: i8,
    pub turn: i16,
    pub pitch: i16,
    pub buttons: Buttons,
    pub tool: Option<Tool>,
    pub interacts: bool,
    pub order: Option<Order>,
}

/// What the player did in time that was then rewound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EchoInputs {
    /// One for each tick.
    pub steering: Vec<Steering>,
    /// Their feet at each multiple of [`Self::PATH_TICKS`] from the last one
    /// at or before its start. It is only shown.
    pub path: Vec<WorldPosition>,
}

impl EchoInputs {
    pub const PATH_TICKS: u64 = 30;
    /// Ten minutes.
    pub const MAX_TICKS: usize = 36_000;
}

impl TickInput {
    /// Adds a command, in place of any that it would override.
    pub fn queue(&mut self, command: Command) {
        self.commands.retain(|earlier| match (earlier, &command) {
            (Command::Switch(a, _), Command::Switch(b, _)) => a != b,
            (Command::Assign(_), _) => true,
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

/// Something that is done once, and not held down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Tool(Tool),
    Switch(Switch, bool),
    Travel(Cell),
    /// It takes over from the scenario's schedule.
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
    Assign(Assignment),
    /// Travel that uses up one of the level's drop-ins, and does nothing if there is none left.
    DropIn(Cell),
}
