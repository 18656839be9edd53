//! The fixed, level base of the stack of props beside a player who has just arrived.

use bevy::prelude::*;

use super::spec::PropSpec;
use crate::frame::PropKind;
use crate::sim::{Body, Rotation, Shape};

pub(super) const SPEC: PropSpec = PropSpec {
    build,
    placed_as: None,
    centre_metres: 0.6,
    in_starting_stack: &[vec3(0.0, -0.6, 0.0)],
};

fn build(prop: &mut EntityCommands, rotation: Rotation) {
    let shape = Shape::Fixed(vec3(1.4, SPEC.centre_metres, 0.7));
    prop.insert((PropKind::Pallet, Body::new(shape, rotation)));
}
