//! Rigid-body physics, by Rapier. This is the only folder that names it.
//!
//! Bodies go straight into Rapier's sets. Its Bevy plugin would sync components in query order and rebuild
//! poses, and either would make a restored snapshot diverge.
//!
//! Rapier works in `f32`, so it has a floating origin at the corner of a chunk near the player. The origin
//! moves inside the tick, as part of the simulation's state, because moving it changes later results.

mod bodies;
mod context;
mod felled;
mod ground;
mod obstacles;
mod queries;

use bevy::prelude::*;

pub(super) use self::bodies::{Body, Scale, Shape};
pub(super) use self::context::{GRAVITY, Physics};
pub(super) use self::felled::{Felled, RUIN_METRES};
pub(super) use self::ground::{GroundAnchor, MAX_FOCUS_CHUNKS, PhysicsFocus};
use super::{Level, RollbackApp, StatePart, TickSystems, checksum};

pub(super) fn plugin(app: &mut App) {
    let filters = app.world().resource::<Level>().store.blueprint().catalogue.filters();
    let update_bodies =
        (ground::move_origin, ground::follow_anchors, ground::wake_and_park).chain();
    app.insert_resource(Physics { filters, ..default() })
        // How bodies move is hashed with their components.
        .rollback_resource(StatePart::Physics, |physics: &Physics| checksum(&physics.origin))
        .init_rollback_resource::<Felled>(StatePart::Physics)
        .rollback_component::<Body>()
        .rollback_component::<Scale>()
        .rollback_component::<GroundAnchor>()
        .rollback_component::<PhysicsFocus>()
        .add_systems(FixedUpdate, update_bodies.in_set(TickSystems::Bodies))
        .add_systems(FixedUpdate, bodies::step.in_set(TickSystems::Physics));
}
