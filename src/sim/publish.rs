//! The end of a tick, in which each feature writes its own part of the frame.
//!
//! A feature registers one system for that with [`PublishApp::publish`]. The systems fill in the
//! [`NextFrame`] in any order, which is then sorted and becomes the [`LatestFrame`].

use std::sync::Arc;

use bevy::ecs::query::QueryData;
use bevy::prelude::*;

use super::{Body, InitState, Scale, StatePart, Tick, TickSystems};
use crate::frame::{Actor, ActorId, ActorKind, Frame, Switches};
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, RewindId};

#[derive(Resource, Default, Deref, DerefMut)]
pub(super) struct NextFrame(Frame);

#[derive(Resource, Clone, Default)]
pub(super) struct LatestFrame(pub Arc<Frame>);

/// What every actor has, for a feature to query beside its own components.
#[derive(QueryData)]
pub(super) struct Pose {
    id: &'static RewindId,
    position: &'static WorldPosition,
    body: &'static Body,
    scale: Option<&'static Scale>,
}

impl PoseItem<'_, '_> {
    pub fn actor(&self, kind: ActorKind) -> Actor {
        let (rotation, scale) = (self.body.rotation.quat(), Scale::factor(self.scale));
        Actor { rotation, scale, ..Actor::new((*self.id).into(), kind, *self.position) }
    }
}

impl From<RewindId> for ActorId {
    fn from(id: RewindId) -> Self {
        Self(id.0.into())
    }
}

pub(super) trait PublishApp {
    /// Runs a system at the end of every tick, and for the frame of tick zero.
    fn publish<M>(&mut self, system: impl IntoSystem<(), (), M> + Copy) -> &mut Self;
}

impl PublishApp for App {
    fn publish<M>(&mut self, system: impl IntoSystem<(), (), M> + Copy) -> &mut Self {
        let write = || IntoSystem::into_system(system).ambiguous_with(TickSystems::Publish);
        self.add_systems(Startup, write().in_set(TickSystems::Publish))
            .add_systems(FixedUpdate, write().in_set(TickSystems::Publish))
    }
}

pub(super) fn plugin(app: &mut App) {
    app.init_derived_resource::<NextFrame>()
        .init_resource::<LatestFrame>()
        // It only repeats what is hashed elsewhere.
        .rewind_resource_with::<LatestFrame>(StatePart::Mission.name(), |_| 0)
        .add_systems(Startup, finish_frame.after(TickSystems::Publish))
        .add_systems(FixedUpdate, finish_frame.after(TickSystems::Publish));
}

fn finish_frame(
    tick: Res<Tick>,
    switches: Res<Switches>,
    mut next: ResMut<NextFrame>,
    mut latest: ResMut<LatestFrame>,
) {
    let actors = Vec::with_capacity(next.actors.len());
    let mut frame = std::mem::replace(&mut next.0, Frame { actors, ..default() });
    (frame.tick, frame.status.switches) = (tick.0, *switches);
    frame.actors.sort_by_cached_key(|actor| actor.id);
    latest.0 = Arc::new(frame);
}
