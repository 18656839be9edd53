//! All that moves: people, their tools, props, the cart, rubble, hoses, cloth, and the units that are ordered from the air.
//!
//! `parts.rs` turns each actor of the frame into a list of rigid parts, each of them an [`ActorModel`] with
//! a transform, and `bodies.rs` keeps an entity for each part. A person near the eye has jointed limbs,
//! which `gait.rs` poses. Each tool and each kind of prop has a file for its look, in `tools` and `props`.

mod bodies;
mod cart;
mod cloths;
mod echoes;
mod gait;
mod gestures;
mod held_tool;
mod hoses;
mod model;
mod parts;
mod people;
mod pieces;
mod props;
mod sprays;
mod tools;
mod units;

use bevy::prelude::*;

pub use self::model::ActorModel;
pub use self::people::Outfit;
use super::scene::{ViewSystems, model_plugin};

pub fn plugin(app: &mut App) {
    let strands = (hoses::add_faces, cloths::add_faces).chain();
    let emit = (held_tool::emit_spray, sprays::emit_others, echoes::emit, units::emit).chain();
    app.add_plugins(model_plugin::<ActorModel>)
        .add_systems(Startup, held_tool::spawn)
        .add_systems(Update, (bodies::pose, held_tool::pose, strands).in_set(ViewSystems::Place))
        .add_systems(Update, emit.in_set(ViewSystems::Effects));
}
