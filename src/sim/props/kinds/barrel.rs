//! A barrel of oil, which can be carried, and bursts three seconds after it catches fire.

use bevy::prelude::*;

use super::spec::PropSpec;
use crate::frame::PropKind;
use crate::sim::flammable::{Explosive, Flammable};
use crate::sim::{Body, Carriable, Rotation, Shape};
use crate::world::ThingKind;

pub(super) const SPEC: PropSpec = PropSpec {
    build,
    placed_as: Some(ThingKind::Barrel),
    centre_metres: 0.5,
    in_starting_stack: &[vec3(0.9, 0.5, 0.0)],
};

fn build(prop: &mut EntityCommands, rotation: Rotation) {
    let shape = Shape::Cylinder { half_height: SPEC.centre_metres, radius: 0.36, mass: 35.0 };
    prop.insert((
        PropKind::Barrel,
        Body::new(shape, rotation),
        Carriable,
        Flammable,
        Explosive(180),
    ));
}
