//! The only place that names Rapier.
//!
//! Bodies go straight into the context's sets. The plugin's own syncing of components inserts in
//! query order and rebuilds poses, and either would make a restored snapshot diverge.
//!
//! Rapier works in `f32`, in a frame whose origin is a chunk's corner near the player. The origin
//! moves inside the tick, on the simulation's own state, because moving it changes later results.

mod bodies;
mod ground;
mod queries;

use std::collections::BTreeMap;

use bevy::prelude::*;
use bevy_rapier3d::plugin::TimestepMode;
use bevy_rapier3d::plugin::context::{
    RapierContextColliders, RapierContextJoints, RapierContextSimulation, RapierRigidBodySet,
    SimulationToRenderTime,
};
use bevy_rapier3d::rapier::prelude as rapier;

pub(super) use self::bodies::{BodyHandle, Motion, PERSON_HALF_HEIGHT, Shape};
pub(super) use self::ground::follow_people;
use super::TICK_SECONDS;
use super::groups::{Filters, Group};
use crate::position::WorldPosition;
use crate::world::{ChunkKey, corner};

pub(super) const GRAVITY: f32 = 14.0;

#[derive(Resource)]
pub(super) struct Physics {
    simulation: RapierContextSimulation,
    colliders: RapierContextColliders,
    joints: RapierContextJoints,
    bodies: RapierRigidBodySet,
    origin: ChunkKey,
    filters: Filters,
    /// The chunks that are in the physics, with their colliders.
    ground: BTreeMap<ChunkKey, Vec<rapier::ColliderHandle>>,
}

impl Clone for Physics {
    /// Everything that outlives a step is copied whole, caches too. The pipeline is only scratch.
    fn clone(&self) -> Self {
        let mut simulation = RapierContextSimulation::default();
        simulation.islands.clone_from(&self.simulation.islands);
        simulation.broad_phase.clone_from(&self.simulation.broad_phase);
        simulation.narrow_phase.clone_from(&self.simulation.narrow_phase);
        simulation.ccd_solver.clone_from(&self.simulation.ccd_solver);
        Self {
            simulation,
            colliders: self.colliders.clone(),
            joints: self.joints.clone(),
            bodies: self.bodies.clone(),
            origin: self.origin,
            filters: self.filters,
            ground: self.ground.clone(),
        }
    }
}

impl Physics {
    pub fn new(filters: Filters) -> Self {
        Self {
            simulation: default(),
            colliders: default(),
            joints: default(),
            bodies: default(),
            origin: default(),
            filters,
            ground: default(),
        }
    }

    fn local(&self, position: WorldPosition) -> Vec3 {
        (position - corner(self.origin)).as_vec3()
    }

    fn world(&self, local: Vec3) -> WorldPosition {
        corner(self.origin) + local
    }

    fn groups(&self, group: Group) -> rapier::InteractionGroups {
        let [own, meets] =
            [1 << group as u32, self.filters.mask(group)].map(rapier::Group::from_bits_retain);
        rapier::InteractionGroups::new(own, meets, rapier::InteractionTestMode::And)
    }

    fn advance(&mut self, seconds: f32) {
        self.simulation.step_simulation(
            &mut self.colliders,
            &mut self.joints,
            &mut self.bodies,
            Vec3::NEG_Y * GRAVITY,
            TimestepMode::Fixed { dt: seconds, substeps: 1 },
            None,
            &(),
            &Time::default(),
            &mut SimulationToRenderTime::default(),
            None,
        );
    }

    pub fn debug_lines(&self, line: impl FnMut(WorldPosition, WorldPosition, Color)) {
        struct Lines<'a, F>(&'a Physics, F);

        impl<F: FnMut(WorldPosition, WorldPosition, Color)> rapier::DebugRenderBackend for Lines<'_, F> {
            fn draw_line(
                &mut self,
                _: rapier::DebugRenderObject,
                a: Vec3,
                b: Vec3,
                [hue, saturation, lightness, _]: [f32; 4],
            ) {
                (self.1)(
                    self.0.world(a),
                    self.0.world(b),
                    Color::hsl(hue, saturation, lightness.max(0.5)),
                );
            }
        }

        rapier::DebugRenderPipeline::default().render(
            &mut Lines(self, line),
            &self.bodies.bodies,
            &self.colliders.colliders,
            &self.joints.impulse_joints,
            &self.joints.multibody_joints,
            &self.simulation.narrow_phase,
        );
    }
}

pub(super) fn step(mut physics: ResMut<Physics>) {
    physics.advance(TICK_SECONDS);
}
