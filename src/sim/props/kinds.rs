//! What each kind of prop is made of, and where it is found.

use bevy::prelude::*;

use crate::sim::flammable::{BurnsAway, Explosive, Flammable};
use crate::sim::{ActorKind, Body, Carriable, Shape, WHEEL_METRES, carts};
use crate::world::ThingKind;

/// Gives an entity the components of a prop.
pub(super) type Build = fn(&mut EntityCommands, Quat);

/// Of their heights.
pub const CRATE_HALF_METRES: f32 = 0.4;
pub const BARREL_HALF_METRES: f32 = 0.5;

/// The stack beside a player who has just arrived, in metres along and above the pallet's top.
pub(super) const CAMP: &[(Build, Vec3)] = &[
    (pallet, vec3(0.0, -0.6, 0.0)),
    (wooden_crate, vec3(-0.9, 0.4, 0.0)),
    (wooden_crate, vec3(-0.05, 0.4, 0.0)),
    (wooden_crate, vec3(-0.48, 1.2, 0.0)),
    (wooden_crate, vec3(-0.45, 2.0, 0.0)),
    (barrel, vec3(0.9, 0.5, 0.0)),
];

/// The things of a chunk that are props, each with the height of its centre.
pub(super) const IN_CHUNKS: &[(ThingKind, Build, f32)] = &[
    (ThingKind::Crate, wooden_crate, CRATE_HALF_METRES),
    (ThingKind::Barrel, barrel, BARREL_HALF_METRES),
    (ThingKind::Cart, carts::build, WHEEL_METRES),
];

fn wooden_crate(prop: &mut EntityCommands, rotation: Quat) {
    let body = Body::new(
        Shape::Cuboid { half_size: Vec3::splat(CRATE_HALF_METRES), mass: 18.0 },
        rotation,
    );
    prop.insert((ActorKind::Crate, body, Carriable, Flammable, BurnsAway(1200)));
}

fn barrel(prop: &mut EntityCommands, rotation: Quat) {
    let body = Body::new(
        Shape::Cylinder { half_height: BARREL_HALF_METRES, radius: 0.36, mass: 35.0 },
        rotation,
    );
    prop.insert((ActorKind::Barrel, body, Carriable, Flammable, Explosive(180)));
}

fn pallet(prop: &mut EntityCommands, rotation: Quat) {
    prop.insert((ActorKind::Pallet, Body::new(Shape::Fixed(vec3(1.4, 0.6, 0.7)), rotation)));
}
