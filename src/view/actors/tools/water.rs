//! The look of the water tool: a brass nozzle that sprays a wide jet.

use bevy::prelude::*;

use super::look::{Grip, Spray, SpraySource, Swing, ToolLook};
use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub const LOOK: ToolLook = ToolLook {
    icon: "#02206446 78ac 87c9 85c5",
    build,
    first_person_tilt: Swing(0.05, 0.0),
    grip: Grip::POINTING,
    spray: Some(Spray {
        source: SpraySource::Nozzle,
        count: 110,
        color: vec4(0.72, 0.8, 0.86, 0.8),
        spread_metres: 1.5,
        ring_metres: 2.3,
    }),
};

fn build(builder: &mut MeshBuilder) {
    let pipe = [(0.035, 0.0), (0.035, 0.2), (0.05, 0.2), (0.05, 0.25), (0.018, 0.46), (0.03, 0.5)];
    builder.lathe(Vec3::ZERO, &pipe, 8, palette::BRASS);
    let collar = [(0.03, 0.19), (0.056, 0.19), (0.056, 0.26), (0.03, 0.27)];
    builder.lathe(Vec3::ZERO, &collar, 8, palette::OIL_RED);
}
