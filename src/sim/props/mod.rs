//! Props: crates, barrels, and whatever else lies about loose.
//!
//! A prop is only a bundle of small components, such as `Carriable` and `Flammable`, whose own features
//! give it its behaviour. `kinds/` says which each kind has, and `spawning.rs` when they appear.

mod kinds;
mod spawning;
mod stacking;

use bevy::prelude::*;

pub(super) use self::kinds::placed_props;
use self::spawning::{spawn_near_heat, spawn_near_players, spawn_starting_stack};
use super::flammable::Burning;
use super::{HurriedStep, InitState, NextFrame, Pose, PublishApp, StatePart, TickSystems};
use crate::frame::{ActorKind, Prop, PropKind};
use crate::rewind::RewindApp;

pub(super) fn plugin(app: &mut App) {
    let spawn = || (spawn_starting_stack, spawn_near_players, spawn_near_heat).chain();
    app.rewind_component::<PropKind>()
        .rewind_component::<spawning::HomeChunk>()
        .init_rewound_resource::<spawning::SpawnedChunks>(StatePart::Physics)
        .add_systems(Startup, spawn().in_set(TickSystems::Spawn))
        .add_systems(FixedUpdate, spawn().in_set(TickSystems::Spawn))
        .add_systems(HurriedStep, spawn_near_heat.in_set(TickSystems::Spawn))
        .publish(publish);
}

fn publish(mut frame: ResMut<NextFrame>, props: Query<(Pose, &PropKind, Has<Burning>)>) {
    for (pose, &kind, is_alight) in &props {
        frame.actors.push(pose.actor(ActorKind::Prop(Prop { kind, is_alight })));
    }
}
