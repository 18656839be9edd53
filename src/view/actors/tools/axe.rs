//! The look of the axe: a wedge on a wooden handle.

use bevy::prelude::*;

use super::look::{Grip, Swing, ToolLook};
use crate::render::MeshBuilder;
use crate::view::scene::palette;

pub const LOOK: ToolLook = ToolLook {
    icon: "1088 #5a7cc8a587",
    build,
    first_person_tilt: Swing(0.25, 0.55),
    grip: Grip::CHOPPING,
    spray: None,
};

fn build(builder: &mut MeshBuilder) {
    let outline = [(0.5, -0.04), (0.44, 0.17), (0.64, 0.17), (0.6, -0.04)];
    let head = |x: f32| outline.map(|(y, z)| vec3(x * (0.2 - z), y, -z));
    builder.lathe(Vec3::ZERO, &[(0.02, -0.15), (0.018, 0.62)], 6, palette::PLANK);
    builder.prism(&head(-0.12), &head(0.12), palette::STONE);
}
