//! The look of the shovel, which throws up soil where it digs.

use bevy::prelude::*;

use super::look::{Grip, Spray, SpraySource, Swing, ToolLook};
use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub const LOOK: ToolLook = ToolLook {
    icon: "55bb 9cc9 #0004377340",
    build,
    first_person_tilt: Swing(-0.3, 0.3),
    grip: Grip::CHOPPING,
    spray: Some(Spray {
        source: SpraySource::Ground,
        count: 12,
        color: vec4(0.16, 0.06, 0.025, 1.0),
        spread_metres: 1.0,
        ring_metres: 1.5,
    }),
};

fn build(builder: &mut MeshBuilder) {
    let outline = [(-0.11, 0.6), (0.11, 0.6), (0.11, 0.82), (0.0, 0.94), (-0.11, 0.82)];
    let blade = |z: f32| outline.map(|(x, y)| vec3(x, y, z + y * 0.25 - 0.15));
    builder.lathe(Vec3::ZERO, &[(0.02, -0.2), (0.02, 0.62)], 6, palette::PLANK);
    builder.prism(&blade(-0.008), &blade(0.008), palette::STONE);
}
