//! Defines `ToolSpec`, which describes one of the player's tools, and the data that its systems read.

use bevy::prelude::*;
use serde::Serialize;

use crate::frame::Tool;
use crate::position::WorldPosition;

/// One row of the table of tools.
pub struct ToolSpec {
    /// In scripts and the settings file.
    pub word: &'static str,
    pub name: &'static str,
    pub default_key: KeyCode,
    /// On the HUD. An action's word in braces stands for its button.
    pub hint: &'static str,
    /// On the help screen.
    pub help: &'static str,
    pub(super) reach_metres: f32,
    /// How fast one walks while using it, if that is not as usual.
    pub(super) metres_per_second: Option<f32>,
    pub(super) plugin: fn(&mut App, ToolSystems),
}

/// The systems of one tool. The tools take turns, and in each turn [`ToolUsers`] is that tool's.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ToolSystems(pub u8);

/// Those who are using a tool, in order of id.
#[derive(Resource, Default)]
pub(super) struct ToolUsers(pub Vec<Entity>);

#[derive(Component, Clone, Default, Serialize)]
pub struct Equipped {
    pub tool: Tool,
    /// Whether the water comes from a hose, and not from the tank.
    pub has_hose: bool,
    /// It is 1 in the first tick of use.
    pub ticks_in_use: u32,
    /// Where the tool acts, and the same from the feet.
    pub target: WorldPosition,
    pub aim: Vec3,
}

impl Equipped {
    /// Of a hose, or of what the hand carries.
    pub fn let_go(&mut self) {
        (self.has_hose, self.ticks_in_use) = (false, 0);
    }
}
