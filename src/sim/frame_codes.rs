//! What some numbers in a frame stand for. Sessions store them, so new ones go at the end.

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};

/// What `interact` would do.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Interaction {
    #[default]
    Nothing,
    TakeHose,
    DropHose,
    TakeCart,
    DropCart,
}

impl Interaction {
    pub const ALL: [Self; 5] =
        [Self::Nothing, Self::TakeHose, Self::DropHose, Self::TakeCart, Self::DropCart];
}

/// What a piece of a house, a tree or a fence was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PieceKind {
    Wall,
    Gable,
    Thatch,
    Shingles,
    Pine,
    Oak,
    Fence,
}

impl PieceKind {
    pub const ALL: [Self; 7] = {
        use PieceKind::*;
        [Wall, Gable, Thatch, Shingles, Pine, Oak, Fence]
    };
}

/// What a mission can be won with. Each needs a win.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Medal {
    /// For holding out until the rain.
    Rain,
    /// For the houses that stand.
    Roofs,
    /// For the land that did not burn.
    Land,
}

impl Medal {
    pub const ALL: [Self; 3] = [Self::Rain, Self::Roofs, Self::Land];
}

/// What the crew say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Reply {
    #[default]
    Following,
    Digging,
    Hosing,
    Sheltering,
    NobodyNear,
    CrewFull,
    TooHot,
    NoWay,
    TooFar,
    NoHose,
    FallingBack,
    LineDug,
    HoseLost,
}

impl Reply {
    pub const ALL: [Self; 13] = {
        use Reply::*;
        [
            Following,
            Digging,
            Hosing,
            Sheltering,
            NobodyNear,
            CrewFull,
            TooHot,
            NoWay,
            TooFar,
            NoHose,
            FallingBack,
            LineDug,
            HoseLost,
        ]
    };
}
