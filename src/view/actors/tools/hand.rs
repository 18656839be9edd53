//! The look of the empty hand, with which the player carries things: four gloved fingers.

use bevy::prelude::*;

use super::look::{Grip, Swing, ToolLook};
use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub const LOOK: ToolLook = ToolLook {
    icon: "#3013172575a6a270 262a 555c 858b a6a9",
    build,
    first_person_tilt: Swing(0.05, 0.0),
    grip: Grip::POINTING,
    spray: None,
};

fn build(builder: &mut MeshBuilder) {
    for n in [0.0, 1.0, 2.0, 3.0] {
        builder.cuboid(vec3(n * 0.023 - 0.035, 0.1, 0.01), vec3(0.019, 0.1, 0.025), palette::PLANK);
    }
}
