//! The soil layer: the water, mud and tracks on each square metre.

use bevy::prelude::*;

use super::PatchMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Imprint {
    Feet = 1,
    Wheel,
}

/// Two bits of water, one of mud, two of [`Imprint`], and two for the way that runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wetness(pub u8);

/// The [`Wetness`] of each cell, with a patch for each chunk.
#[derive(Clone, Debug, Default, PartialEq, Deref, DerefMut)]
pub struct SoilMap(PatchMap);

impl Wetness {
    /// Each level of water begins at so many tenths of a millimetre.
    const DEPTHS: [u32; 3] = [4, 60, 400];

    pub fn new(depth: u32, is_mud: bool, track: Option<(Imprint, u8)>) -> Self {
        let track = track.map_or(0, |(track, eighths)| track as u8 | eighths << 2);
        Self(
            Self::DEPTHS.partition_point(|least| *least <= depth) as u8
                | u8::from(is_mud) << 2
                | track << 3,
        )
    }

    /// 0 for none, 1 for a film, 2 for a puddle, and 3 for a pool.
    pub fn water(self) -> u8 {
        self.0 & 3
    }

    pub fn is_mud(self) -> bool {
        self.0 & 4 != 0
    }

    /// With a unit vector along it.
    pub fn track(self) -> Option<(Imprint, Vec2)> {
        let track =
            [None, Some(Imprint::Feet), Some(Imprint::Wheel), None][usize::from(self.0 >> 3 & 3)]?;
        Some((track, Vec2::from_angle(f32::from(self.0 >> 5 & 3) * std::f32::consts::FRAC_PI_4)))
    }
}
