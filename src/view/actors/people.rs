//! The meshes of people, both as separate limbs and whole. They face -z, and carry a lantern so that
//! they can be found in the dusk.

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::render::MeshBuilder;
use crate::view::scene::{palette, shading};

pub const ANKLE_METRES: f32 = 0.07;
pub const HIP_METRES: f32 = 0.93;
pub const HALF_HIPS_METRES: f32 = 0.1;
/// The right shoulder, in metres from between the hips.
pub const SHOULDER: Vec3 = vec3(0.27, 0.44, 0.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outfit {
    /// With the index of their tunic's colour.
    Villager(u8),
    Firefighter,
    /// A ghost and an echo glow, all in one colour. An echo's is that of its lane.
    Ghost,
    Echo(u8),
}

/// The trunk stands on its origin, at the hips. The rest hang from theirs, at a joint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BodyPart {
    Trunk,
    Arm,
    Thigh,
    Shin,
    Foot,
}

pub fn part(builder: &mut MeshBuilder, part: BodyPart, outfit: Outfit) {
    let (tunic, hat) = match outfit {
        Outfit::Villager(tunic) => (palette::TUNICS[usize::from(tunic)], palette::THATCH),
        _ => ([232, 176, 40], palette::OIL_RED),
    };
    let glow = match outfit {
        Outfit::Ghost => Some(&palette::GHOST),
        Outfit::Echo(lane) => palette::ECHOES.get(usize::from(lane)),
        _ => None,
    };
    let tint = |color, share: f32| glow.map_or(color, |glow| palette::shade(*glow, share));
    let (tunic, hat, skin) = (tint(tunic, 0.55), tint(hat, 0.7), tint(palette::SKIN, 0.8));
    let (trousers, boots) = (tint(palette::BEAM, 0.4), tint(palette::IRON, 0.3));
    builder.is_emissive = glow.is_some();
    match part {
        BodyPart::Trunk => {
            builder.shading = shading::CLOTH;
            let chest = [(0.0, -0.14), (0.26, -0.14), (0.19, 0.14), (0.24, 0.44), (0.0, 0.55)];
            builder.lathe(Vec3::ZERO, &chest, 6, tunic);
            builder.shading = shading::INERT;
            builder.lathe(Vec3::ZERO, &[(0.0, 0.48), (0.13, 0.57), (0.14, 0.75)], 6, skin);
            let brim_and_crown = [(0.0, 0.74), (0.3, 0.72), (0.13, 0.79), (0.0, 0.93)];
            builder.lathe(Vec3::ZERO, &brim_and_crown, 6, hat);
            builder.is_emissive = true;
            builder.cuboid(vec3(0.17, -0.04, 0.22), vec3(0.11, 0.16, 0.11), palette::LAMPLIGHT);
        }
        BodyPart::Arm => {
            builder.cuboid(Vec3::NEG_Y * 0.22, vec3(0.1, 0.5, 0.12), tunic);
            builder.cuboid(Vec3::NEG_Y * 0.52, vec3(0.08, 0.1, 0.09), skin);
        }
        BodyPart::Thigh => builder.cuboid(Vec3::NEG_Y * 0.22, vec3(0.15, 0.48, 0.16), trousers),
        BodyPart::Shin => builder.cuboid(Vec3::NEG_Y * 0.22, vec3(0.12, 0.46, 0.13), trousers),
        BodyPart::Foot => builder.cuboid(vec3(0.0, -0.025, -0.06), vec3(0.125, 0.09, 0.26), boots),
    }
}

/// A standing person, with the origin between the feet.
pub fn whole(builder: &mut MeshBuilder, outfit: Outfit) {
    let limbs = [
        (BodyPart::Arm, SHOULDER.x, HIP_METRES + SHOULDER.y),
        (BodyPart::Thigh, HALF_HIPS_METRES, HIP_METRES),
        (BodyPart::Shin, HALF_HIPS_METRES, 0.5),
        (BodyPart::Foot, HALF_HIPS_METRES, ANKLE_METRES),
    ];
    let both = limbs.into_iter().flat_map(|(limb, x, y)| [(limb, -x, y), (limb, x, y)]);
    for (own, x, y) in both.chain([(BodyPart::Trunk, 0.0, HIP_METRES)]) {
        builder.transform = Affine3A::from_translation(vec3(x, y, 0.0));
        part(builder, own, outfit);
    }
}
