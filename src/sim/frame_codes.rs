//! What some numbers in a frame stand for. Sessions store them, so new ones go at the end.

use bevy::prelude::Resource;
use serde::Serialize;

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
