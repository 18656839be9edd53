//! The look of the drip torch: a red can with a long spout, which drips burning fuel.

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::look::{Grip, Spray, SpraySource, Swing, ToolLook};
use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub const LOOK: ToolLook = ToolLook {
    icon: "#0005455040 25277a #9a9cbcba",
    build,
    first_person_tilt: Swing(-0.35, 0.0),
    grip: Grip { arms: Swing(0.6, 0.0), tilt: Swing(-0.4, 0.0) },
    spray: Some(Spray {
        source: SpraySource::Wick,
        count: 10,
        color: vec4(1.5, 0.78, 0.14, 0.3),
        spread_metres: 0.1,
        ring_metres: 0.5,
    }),
};

fn build(builder: &mut MeshBuilder) {
    let spout = [(0.012, 0.15), (0.012, 0.5), (0.028, 0.52), (0.0, 0.58)];
    let can = [(0.0, 0.0), (0.075, 0.0), (0.075, 0.17), (0.0, 0.21)];
    builder.lathe(Vec3::Z * 0.06, &spout, 6, palette::BRASS);
    // The can stays upright while the spout points ahead.
    builder.transform = Affine3A::IDENTITY;
    builder.lathe(vec3(0.0, -0.1, -0.14), &can, 8, palette::OIL_RED);
}
