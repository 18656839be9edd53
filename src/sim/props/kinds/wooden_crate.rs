//! A wooden crate, which can be carried, and burns away in twenty seconds.

use bevy::prelude::*;

use super::spec::PropSpec;
use crate::frame::PropKind;
use crate::sim::flammable::{BurnsAway, Flammable};
use crate::sim::{Body, Carriable, Rotation, Shape};
use crate::world::ThingKind;

pub(super) const SPEC: PropSpec = PropSpec {
    build,
    placed_as: Some(ThingKind::Crate),
    centre_metres: 0.4,
    in_starting_stack: &[
        vec3(-0.9, 0.4, 0.0),
        vec3(-0.05, 0.4, 0.0),
        vec3(-0.48, 1.2, 0.0),
        vec3(-0.45, 2.0, 0.0),
    ],
};

fn build(prop: &mut EntityCommands, rotation: Rotation) {
    let shape = Shape::Cuboid { half_size: Vec3::splat(SPEC.centre_metres), mass: 18.0 };
    prop.insert((
        PropKind::Crate,
        Body::new(shape, rotation),
        Carriable,
        Flammable,
        BurnsAway(1200),
    ));
}
