//! A walker takes 100 steps, and is then put back where it was after 40.

use backburn::rewind::{RewindApp, RewindPlugin, RewindUpdate, Rewindable, Timeline};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use serde::{Deserialize, Serialize};

#[derive(Resource, Clone, Default, Serialize, Deserialize)]
struct Stride(f32);

fn walk(stride: Res<Stride>, mut walker: Single<&mut Transform>) {
    walker.translation.x += stride.0;
}

fn main() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, RewindPlugin::<Stride>::default()))
        .rewind_component::<Transform>()
        .add_systems(RewindUpdate, walk)
        // With no window to set the pace, each update is one tick.
        .insert_resource(TimeUpdateStrategy::FixedTimesteps(1));
    let walker = app.world_mut().spawn((Rewindable, Transform::default())).id();
    while app.world().resource::<Timeline>().tick() < 100 {
        app.insert_resource(Stride(0.5)).update();
    }
    app.world_mut().resource_mut::<Timeline>().rewind(60);
    app.update();
    if let Some(transform) = app.world().get::<Transform>(walker) {
        println!("the walker is back at {} m", transform.translation.x);
    }
}
