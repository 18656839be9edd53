//! The meshes of trees, bushes and boulders. Each species has one, a metre wide and high, which is
//! stretched to the size of each plant.

use std::f32::consts::TAU;

use bevy::prelude::*;
use strum::VariantArray;

use crate::render::{BuiltMesh, MeshBuilder, Rgb};
use crate::rng::{HashRng, Stream};
use crate::view::scene::{palette, shading};
use crate::world::ThingKind;

/// A pine's tiers from the lowest: the radius of each, and the heights of its skirt and its tip.
const PINE_TIERS: [(f32, f32, f32); 4] =
    [(0.5, 0.15, 0.55), (0.4, 0.35, 0.72), (0.3, 0.54, 0.87), (0.19, 0.72, 1.0)];
/// The lumps that a plant is made of: the centre of each, and its radii across and up.
type Lump = (Vec3, Vec2);
const OAK: [Lump; 4] = [
    (vec3(0.0, 0.75, 0.0), vec2(0.33, 0.25)),
    (vec3(0.22, 0.53, 0.06), vec2(0.28, 0.19)),
    (vec3(-0.15, 0.5, 0.18), vec2(0.27, 0.18)),
    (vec3(-0.1, 0.57, -0.2), vec2(0.28, 0.2)),
];
const BUSH: [Lump; 2] =
    [(vec3(-0.12, 0.36, 0.0), vec2(0.38, 0.64)), (vec3(0.2, 0.2, 0.1), vec2(0.3, 0.5))];
const BOULDER: [Lump; 1] = [(vec3(0.0, 0.0, 0.0), vec2(0.52, 1.08))];
const TRUNK: [(f32, f32); 2] = [(0.06, -0.1), (0.0, 0.85)];
/// Coarser than this, a plant would be a sliver.
const MAX_ERROR: f32 = 0.35;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray)]
pub enum Species {
    Pine,
    Oak,
    Bush,
    Boulder,
}

impl Species {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.as_array().unwrap();

    pub fn of(kind: ThingKind) -> Option<Self> {
        match kind {
            ThingKind::Pine => Some(Self::Pine),
            ThingKind::Oak => Some(Self::Oak),
            ThingKind::Bush => Some(Self::Bush),
            ThingKind::Boulder => Some(Self::Boulder),
            _ => None,
        }
    }

    pub fn color(self) -> Rgb {
        match self {
            Self::Pine => palette::PINE,
            Self::Oak => palette::OAK,
            Self::Bush => palette::BUSH,
            Self::Boulder => palette::STONE,
        }
    }

    pub fn build(self) -> BuiltMesh {
        let mut builder = MeshBuilder::default();
        self.add_to(&mut builder);
        builder.finish(0.0..=MAX_ERROR).expect("every species has faces")
    }

    pub fn add_to(self, builder: &mut MeshBuilder) {
        builder.shading = if self == Self::Boulder { shading::INERT } else { shading::CANOPY };
        let mut rng = HashRng::new(self as u64, Stream::named("plants"));
        let lumps: &[Lump] = match self {
            Self::Pine => &[],
            Self::Oak => &OAK,
            Self::Bush => &BUSH,
            Self::Boulder => &BOULDER,
        };
        for (n, lump) in (0u8..).zip(lumps) {
            add_lump(
                builder,
                *lump,
                palette::shade(self.color(), 1.08 - 0.08 * f32::from(n)),
                &mut rng,
            );
        }
        for (n, tier) in (0u8..).zip(PINE_TIERS).filter(|_| self == Self::Pine) {
            add_tier(
                builder,
                tier,
                palette::shade(self.color(), 0.86 + 0.1 * f32::from(n)),
                &mut rng,
            );
        }
        if matches!(self, Self::Pine | Self::Oak) {
            builder.shading = shading::BURNS;
            builder.lathe(Vec3::ZERO, &TRUNK, 4, palette::BEAM);
        }
    }
}

/// The directions to the corners of a polygon that is turned at random, counter-clockwise from above.
fn spokes<const SIDES: usize>(rng: &mut HashRng) -> [Vec3; SIDES] {
    let turn = rng.unit_f32();
    std::array::from_fn(|n| Quat::from_rotation_y(TAU * (turn + n as f32 / SIDES as f32)) * Vec3::X)
}

/// A cone with a ragged skirt, whose every other bough is long and droops.
fn add_tier(
    builder: &mut MeshBuilder,
    (radius, skirt, tip): (f32, f32, f32),
    color: Rgb,
    rng: &mut HashRng,
) {
    let mut boughs = spokes::<8>(rng);
    for (n, bough) in boughs.iter_mut().enumerate() {
        let (length, lift) = if n % 2 == 0 { (rng.between(0.88, 1.0), 0.0) } else { (0.64, 0.06) };
        *bough = *bough * radius * length + Vec3::Y * (skirt + lift);
    }
    builder.loft(&boughs, &[Vec3::Y * tip; 8], color);
    builder.loft(&[Vec3::Y * (skirt + 0.08); 8], &boughs, palette::shade(color, 0.7));
}

/// An icosahedron, a little dented.
fn add_lump(builder: &mut MeshBuilder, (centre, radii): Lump, color: Rgb, rng: &mut HashRng) {
    let (spokes, radii) = (spokes::<10>(rng), radii.xyx());
    let ring: [Vec3; 10] = std::array::from_fn(|n| {
        let up = if n % 2 == 0 { 0.52 } else { -0.42 };
        centre + (spokes[n] * rng.between(0.84, 1.0) + Vec3::Y * up) * radii
    });
    for n in 0..10 {
        let [own, next, after] = [0, 1, 2].map(|step| ring[(n + step) % 10]);
        if n % 2 == 0 {
            builder.face(&[own, next, after], color);
            builder.face(&[own, after, centre + Vec3::Y * radii * 0.92], color);
        } else {
            builder.face(&[own, after, next], color);
            builder.face(&[after, own, centre - Vec3::Y * radii * 0.7], color);
        }
    }
}
