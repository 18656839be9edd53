//! Rigid-body physics, by Rapier. This is the only folder that names it.
//!
//! It is `rapier3d` itself, built without SIMD so that every CPU gives the same bits. `bevy_rapier3d` cannot be
//! built so, since it shares its vectors with Bevy. Bodies go straight into Rapier's sets, in the order of their ids.
//!
//! Rapier works in `f32`, so it has a floating origin at the corner of a chunk near the player. The origin
//! moves inside the tick, as part of the simulation's state, because moving it changes later results.
//!
//! A snapshot clones Rapier's sets whole, caches included. Ground is in the physics only round the player,
//! echoes and villagers, and props elsewhere are parked.

mod bodies;
mod context;
mod conversions;
mod felled;
mod ground;
mod obstacles;
mod queries;

use bevy::prelude::*;

pub(super) use self::bodies::{Body, Scale, Shape};
pub(super) use self::context::{GRAVITY, Physics};
pub(super) use self::felled::{Felled, RUIN_METRES};
pub(super) use self::ground::{GroundAnchor, MAX_FOCUS_CHUNKS, PhysicsFocus};
use super::{InitState, Level, StatePart, TickSystems};
use crate::rewind::{RewindApp, checksum};

pub(super) fn plugin(app: &mut App) {
    let filters = app.world().resource::<Level>().store.blueprint().catalogue.filters();
    let update_bodies =
        (ground::move_origin, ground::follow_anchors, ground::wake_and_park).chain();
    app.insert_resource(Physics { filters, ..default() })
        // How bodies move is hashed with their components.
        .rewind_resource_with(StatePart::Physics.name(), |physics: &Physics| {
            checksum(&physics.origin)
        })
        .init_rewound_resource::<Felled>(StatePart::Physics)
        .rewind_component::<Body>()
        .rewind_component::<Scale>()
        .rewind_component::<GroundAnchor>()
        .rewind_component::<PhysicsFocus>()
        .add_systems(FixedUpdate, update_bodies.in_set(TickSystems::Bodies))
        .add_systems(FixedUpdate, bodies::step.in_set(TickSystems::Physics));
}
