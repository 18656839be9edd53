//! The look of the water tool: a brass nozzle that sprays a wide jet.

use bevy::prelude::*;

use super::look::{Grip, Spray, SpraySource, Swing, ToolLook};
use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub const LOOK: ToolLook = ToolLook {
    build,
    first_person_tilt: Swing(0.05, 0.0),
    grip: Grip::POINTING,
    spray: Some(Spray {
        source: SpraySource::Nozzle,
        count: 130,
        color: vec4(0.36, 0.52, 0.75, 0.55),
        spread_metres: 1.5,
        ring_metres: 2.3,
    }),
};

fn build(builder: &mut MeshBuilder) {
    let pipe = [(0.035, 0.0), (0.035, 0.2), (0.05, 0.2), (0.05, 0.25), (0.018, 0.46), (0.03, 0.5)];
    builder.lathe(Vec3::ZERO, &pipe, 8, palette::BRASS);
}
