//! Props: crates, barrels, and whatever else lies about loose.
//!
//! A prop is only a bundle of small components, such as `Carriable` and `Flammable`, whose own features
//! give it its behaviour. `kinds/` says which each kind has, and `spawning.rs` when they appear.
//!
//! # Adding a kind of prop
//!
//! 1. Write `src/sim/props/kinds/bale.rs`, which says what it is made of and where it is found. This one lies on the barrel beside the player.
//!
//!    ```ignore
//!    use bevy::prelude::*;
//!
//!    use super::spec::PropSpec;
//!    use crate::frame::PropKind;
//!    use crate::sim::flammable::{BurnsAway, Flammable};
//!    use crate::sim::{Body, Carriable, Rotation, Shape};
//!
//!    pub(super) const SPEC: PropSpec =
//!        PropSpec { build, placed_as: None, centre_metres: 0.3, in_starting_stack: &[vec3(0.9, 1.3, 0.0)] };
//!
//!    fn build(prop: &mut EntityCommands, rotation: Rotation) {
//!        let body = Body::new(Shape::Cuboid { half_size: Vec3::splat(0.3), mass: 8.0 }, rotation);
//!        prop.insert((PropKind::Bale, body, Carriable, Flammable, BurnsAway(300)));
//!    }
//!    ```
//!
//! 2. Put `Bale` last in `PropKind`, in `src/frame/props.rs`. Register the file with `mod bale;` in the `mod.rs` beside it, and
//!    `PropKind::Bale => &super::bale::SPEC` in `table.rs`.
//! 3. Write `src/view/actors/props/bale.rs`, with its mesh.
//!
//!    ```ignore
//!    use bevy::prelude::*;
//!
//!    use crate::render::MeshBuilder;
//!    use crate::view::scene::palette;
//!
//!    pub fn build(builder: &mut MeshBuilder) {
//!        builder.cuboid(Vec3::ZERO, Vec3::splat(0.6), palette::THATCH);
//!    }
//!    ```
//!
//! 4. Register it in the `mod.rs` beside it, with `mod bale;` and `PropKind::Bale => bale::build(builder)`.
//!
//! It now falls, is carried, burns, gives light, rewinds and is recorded. A kind that stands still needs no code: see
//! `docs/scenarios.md`.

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
