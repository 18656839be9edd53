//! Crates and barrels, and their bodies in the physics.

mod burning;
mod carrying;
mod stock;

use bevy::prelude::*;

pub(super) use self::burning::burn;
pub(super) use self::carrying::carry;
pub(super) use self::stock::{Stock, pitch_camp, stock_villages};
use super::digest::Hasher;
use super::physics::{BodyHandle, Motion, Physics, Shape};
use super::{ActorKind, Id};
use crate::position::WorldPosition;
use crate::world::{ChunkKey, chunk_at};

#[derive(Component, Clone)]
pub(super) struct Prop {
    pub kind: ActorKind,
    pub motion: Motion,
    /// The ticks since it caught fire, or since it burst. Zero if it is not alight.
    pub burning: u32,
    /// `None` while it is parked, away from everyone.
    pub body: Option<BodyHandle>,
    /// The chunk that it belongs to, and is forgotten with.
    home: Option<ChunkKey>,
}

impl Prop {
    fn new(kind: ActorKind, rotation: Quat) -> Self {
        Self { kind, motion: Motion { rotation, ..default() }, burning: 0, body: None, home: None }
    }

    fn is_loose(&self) -> bool {
        matches!(self.kind, ActorKind::Crate | ActorKind::Barrel)
    }

    pub fn kindle(&mut self) {
        self.burning = self.burning.max(self.is_loose().into());
    }

    pub fn douse(&mut self) {
        if self.is_loose() {
            self.burning = 0;
        }
    }

    pub fn hash(&self, hasher: Hasher, id: Id, position: WorldPosition) -> Hasher {
        let Motion { rotation, velocity, spin } = self.motion;
        let hasher = hasher
            .numbers([id.0, self.kind as u32, self.burning].map(u64::from))
            .position(position);
        hasher.floats(rotation.to_array()).vector(velocity).vector(spin)
    }
}

/// A prop has a body only while there is ground under it to land on.
pub(super) fn wake_and_park(
    mut physics: ResMut<Physics>,
    mut props: Query<(&Id, &WorldPosition, &mut Prop)>,
) {
    for (id, position, mut prop) in props.iter_mut().sort::<&Id>() {
        let shape = match prop.kind {
            ActorKind::Crate => Some(Shape::Crate),
            ActorKind::Barrel => Some(Shape::Barrel),
            ActorKind::Pallet => Some(Shape::Pallet),
            _ => None,
        };
        // A scenario's filters may let it fall through the ground; it stops well below.
        let is_live = physics.has_ground(chunk_at(*position)) && position.whole_metres().y > -1000;
        match (prop.body, shape.filter(|_| is_live)) {
            (None, Some(shape)) => {
                prop.body = Some(physics.add(*id, shape, *position, prop.motion))
            }
            (Some(body), None) => {
                physics.remove(body);
                prop.body = None;
            }
            _ => {}
        }
    }
}

pub(super) fn read_poses(physics: Res<Physics>, mut props: Query<(&mut WorldPosition, &mut Prop)>) {
    for (mut position, mut prop) in &mut props {
        if let Some(pose) = prop.body.and_then(|body| physics.read(body)) {
            (*position, prop.motion) = pose;
        }
    }
}
