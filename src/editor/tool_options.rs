//! The editor's tools, and the options that the toolbox offers for them.

use bevy::math::DVec2;
use strum::{Display, VariantArray};

use super::marks::Mark;
use crate::world::{Cover, LayoutName, Placement};

/// What a press in the world does. The toolbox lists them in this order, and numbers their keys by
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
pub enum EditorTool {
    Select,
    Place,
    Village,
    Fire,
    Road,
    Water,
    Height,
    Fuel,
    Trees,
    Start,
    /// A strip of bare earth, whose worth the odds can show.
    Break,
    /// It sets [`ToolOptions::mark`], and is chosen from a form and not from the toolbox.
    Mark,
}

/// What dragging the selection does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
pub enum DragMode {
    Move,
    Turn,
    Scale,
}

/// What the height tool does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
pub enum SculptMode {
    Raise,
    Lower,
    Flatten,
}

pub struct ToolOptions {
    pub drag: DragMode,
    /// Whether to snap to half metres, 15 degrees, and twentieths of a size.
    pub snaps: bool,
    /// Whether strokes of paint and sculpting can be selected.
    pub picks_brushwork: bool,
    /// What the place tool puts down. Its position is not used.
    pub placing: Placement,
    pub layout: LayoutName,
    pub sculpt: SculptMode,
    /// The width of the height brush.
    pub hill_metres: f64,
    /// How far it raises or lowers the ground.
    pub rise_metres: f64,
    pub cover: Cover,
    /// The kind that the tree brush plants. With `None`, it removes plants.
    pub plant: Option<&'static str>,
    /// The width of the fuel and tree brushes.
    pub brush_metres: f64,
    pub road_metres: f64,
    pub water_metres: f64,
    pub break_metres: f64,
    pub mark: Mark,
    /// Whether to show the level by daylight, whatever its hour.
    pub is_daylit: bool,
}

impl Default for ToolOptions {
    fn default() -> Self {
        Self {
            drag: DragMode::Move,
            snaps: true,
            picks_brushwork: false,
            placing: Placement::new("house", DVec2::ZERO),
            layout: LayoutName::Street,
            sculpt: SculptMode::Raise,
            hill_metres: 50.0,
            rise_metres: 5.0,
            cover: Cover::Forest,
            plant: Some("pine"),
            brush_metres: 20.0,
            road_metres: 4.0,
            water_metres: 12.0,
            break_metres: 40.0,
            mark: Mark::Burn,
            is_daylit: false,
        }
    }
}
