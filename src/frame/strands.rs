//! Hoses and cloth, which a frame shows as the points of their simulated masses.

use bevy::prelude::*;
use serde::Serialize;

use super::ActorId;
use crate::position::WorldPosition;
use crate::world::{Thing, ThingKind};

/// A cloth has this many masses along the edge that is held, and this many rows from there.
pub const CLOTH_MASSES: [usize; 2] = [3, 4];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hose {
    pub id: ActorId,
    /// From the well to the nozzle. There are at least two.
    pub points: Vec<WorldPosition>,
    pub is_pressurised: bool,
    pub holder: Option<ActorId>,
    /// The link at which it has burnt through, counted from the well.
    pub burnt_link: Option<u8>,
}

/// A flag, or washing on a line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cloth {
    pub id: ActorId,
    /// In rows, from the held edge.
    pub points: [WorldPosition; CLOTH_MASSES[0] * CLOTH_MASSES[1]],
    pub look: ClothLook,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct ClothLook {
    pub is_washing: bool,
    /// It chooses the colours.
    pub variant: u8,
}

/// The points of a thing's cloth when nothing moves them, from the thing's foot. It is `None` for
/// anything but a flag or washing.
pub fn cloth_at_rest(
    thing: &Thing,
) -> Option<([Vec3; CLOTH_MASSES[0] * CLOTH_MASSES[1]], ClothLook)> {
    let (size, along, [wide, long]) = (thing.metres(), thing.rotation() * Vec3::X, CLOTH_MASSES);
    // The middle of the held edge, half that edge, and the way to the far one.
    let [middle, half, length] = match thing.kind {
        ThingKind::Flag => [Vec3::Y * 0.88 * size.y, Vec3::Y * 0.1 * size.y, along * 0.32 * size.y],
        ThingKind::Washing => {
            [Vec3::Y * 0.95 * size.y, along * 0.3 * size.x, Vec3::NEG_Y * 0.55 * size.y]
        }
        _ => return None,
    };
    let place = |n: usize| {
        middle + half * ((n % wide) as f32 - 1.0) + length * (n / wide) as f32 / (long - 1) as f32
    };
    let look = ClothLook { is_washing: thing.kind == ThingKind::Washing, variant: thing.variant };
    Some((std::array::from_fn(place), look))
}
