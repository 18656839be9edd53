//! Moves a prop that a burst has thrown: along an arc, and through one small bounce.
//!
//! The physics runs only near people, and a burning prop lights the ground where it lands. So the
//! flight is worked out here, and is the same whether or not anyone is near.

use std::f32::consts::TAU;

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Cell;
use crate::frame::TICK_SECONDS;
use crate::position::WorldPosition;
use crate::sim::{Body, GRAVITY, Rotation, Shape};
use crate::world::{ChunkKey, ChunkStore};

/// The share of a flight's time, and of its way, that comes before the bounce.
const FIRST_HOP: f32 = 0.8;
/// The way is checked for walls at steps of up to this length.
const STRIDE_METRES: f32 = 0.5;

/// A prop in flight. Its body is out of the physics until it lands.
#[derive(Component, Clone, Serialize)]
pub(super) struct Thrown {
    shape: Shape,
    from: WorldPosition,
    /// To where it lands.
    way: Vec3,
    /// At the start and at the end, where it stands upright.
    rotations: [Rotation; 2],
    ticks: u32,
    ticks_flown: u32,
}

impl Thrown {
    /// A flight that begins with `velocity`, and ends short of anything that is in the way.
    pub fn new(
        store: &ChunkStore,
        from: WorldPosition,
        body: &Body,
        velocity: Vec3,
    ) -> Option<Self> {
        let is_loose =
            |shape: &Shape| matches!(shape, Shape::Cuboid { .. } | Shape::Cylinder { .. });
        let shape = body.shape.filter(is_loose)?;
        let seconds = 2.0 * velocity.y.max(1.0) / GRAVITY;
        let (heading, range) = (velocity.with_y(0.0).normalize_or_zero(), velocity.xz().length());
        let is_open = |at: &WorldPosition| {
            let (key, cell) = ChunkKey::locate(Cell::containing(*at));
            !store.chunk(key).is_blocked(cell)
        };
        let strides = (range * seconds / STRIDE_METRES).ceil().max(1.0);
        let stride = heading * range * seconds / strides;
        let passed = (1..=strides as u16).map(|count| from + stride * f32::from(count));
        let end = store.ground(passed.take_while(is_open).last().unwrap_or(from));
        Some(Self {
            shape,
            from,
            way: (end - from).as_vec3() + Vec3::Y * body.half_size().y,
            rotations: [body.rotation, Rotation::from_rotation_y(ops::atan2(heading.x, heading.z))],
            ticks: (seconds / FIRST_HOP / TICK_SECONDS).ceil() as u32,
            ticks_flown: 0,
        })
    }

    /// The metres above the straight line to its landing, at a share of the flight.
    fn height(&self, share: f32) -> f32 {
        let [start, end] = if share < FIRST_HOP { [0.0, FIRST_HOP] } else { [FIRST_HOP, 1.0] };
        let seconds = self.ticks as f32 * TICK_SECONDS;
        GRAVITY / 2.0 * (share - start) * (end - share) * seconds * seconds
    }
}

pub(super) fn fly<const TICKS: u32>(
    mut commands: Commands,
    mut props: Populated<(Entity, &mut Thrown, &mut WorldPosition, &mut Body)>,
) {
    for (entity, mut thrown, mut position, mut body) in &mut props {
        thrown.ticks_flown = (thrown.ticks_flown + TICKS).min(thrown.ticks);
        let share = thrown.ticks_flown as f32 / thrown.ticks as f32;
        *position = thrown.from + (thrown.way * share + Vec3::Y * thrown.height(share));
        let ([first, last], axis) = (thrown.rotations, Vec3::Y.cross(thrown.way));
        let somersault = Rotation::from_scaled_axis(axis.normalize_or_zero() * TAU * share);
        body.rotation = (somersault * first.lerp(last, share)).normalize();
        if thrown.ticks_flown == thrown.ticks {
            *body = Body::new(thrown.shape, last);
            commands.entity(entity).remove::<Thrown>();
        }
    }
}
