//! The only place that names Rapier.
//!
//! Bodies go straight into the context's sets. The plugin's own syncing of components inserts in
//! query order and rebuilds poses, and either would make a restored snapshot diverge.
//!
//! Rapier works in `f32`, in a frame whose origin is a chunk's corner near the player. The origin
//! moves inside the tick, on the simulation's own state, because moving it changes later results.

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
use super::{Level, Part, RollbackApp, TickSystems, checksum};

pub(super) fn plugin(app: &mut App) {
    let filters = app.world().resource::<Level>().store.blueprint().catalogue.filters();
    let update_bodies =
        (ground::move_origin, ground::follow_anchors, ground::wake_and_park).chain();
    app.insert_resource(Physics { filters, ..default() })
        // How bodies move is hashed with their components.
        .rollback_resource(Part::Physics, |physics: &Physics| checksum(&physics.origin))
        .init_rollback_resource::<Felled>(Part::Physics)
        .rollback_component::<Body>()
        .rollback_component::<Scale>()
        .rollback_component::<GroundAnchor>()
        .rollback_component::<PhysicsFocus>()
        .add_systems(FixedUpdate, update_bodies.in_set(TickSystems::Bodies))
        .add_systems(FixedUpdate, bodies::step.in_set(TickSystems::Physics));
}
