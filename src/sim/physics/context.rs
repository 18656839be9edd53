//! Rapier's whole world as one resource, which can be cloned for a snapshot and stepped.

use std::collections::BTreeMap;

use bevy::prelude::*;
use bevy_rapier3d::plugin::TimestepMode;
use bevy_rapier3d::plugin::context::*;
use bevy_rapier3d::rapier::prelude as rapier;

use crate::position::WorldPosition;
use crate::world::{ChunkKey, Filters, Group, corner};

pub const GRAVITY: f32 = 14.0;

#[derive(Resource, Default)]
pub struct Physics {
    pub(super) simulation: RapierContextSimulation,
    pub(super) colliders: RapierContextColliders,
    pub(super) joints: RapierContextJoints,
    pub(super) bodies: RapierRigidBodySet,
    pub(super) origin: ChunkKey,
    pub(super) filters: Filters,
    /// The chunks that are in the physics, with their colliders.
    pub(super) ground: BTreeMap<ChunkKey, Vec<rapier::ColliderHandle>>,
}

impl Clone for Physics {
    /// Everything that outlives a step is copied whole, caches too. The pipeline and the solver of fast bodies are only scratch.
    fn clone(&self) -> Self {
        let mut simulation = RapierContextSimulation::default();
        simulation.islands.clone_from(&self.simulation.islands);
        simulation.broad_phase.clone_from(&self.simulation.broad_phase);
        simulation.narrow_phase.clone_from(&self.simulation.narrow_phase);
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
    pub(super) fn local(&self, position: WorldPosition) -> Vec3 {
        (position - corner(self.origin)).as_vec3()
    }

    pub(super) fn world(&self, local: Vec3) -> WorldPosition {
        corner(self.origin) + local
    }

    pub(super) fn groups(&self, group: Group) -> rapier::InteractionGroups {
        self.groups_of(self.filters.bit(group))
    }

    pub(super) fn groups_of(&self, bit: u8) -> rapier::InteractionGroups {
        let [member, meets] =
            [1 << bit, self.filters.mask(bit)].map(rapier::Group::from_bits_retain);
        rapier::InteractionGroups::new(member, meets, rapier::InteractionTestMode::And)
    }

    pub(super) fn advance(&mut self, seconds: f32) {
        // It caches the fixed colliders, and forgets them only if they change in a step that has a
        // fast body. One that was removed in any other step would make it panic.
        self.simulation.ccd_solver = default();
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
                let color = Color::hsl(hue, saturation, lightness.max(0.5));
                (self.1)(self.0.world(a), self.0.world(b), color);
            }
        }

        let (bodies, colliders) = (&self.bodies.bodies, &self.colliders.colliders);
        let (impulse, multibody) = (&self.joints.impulse_joints, &self.joints.multibody_joints);
        let (contacts, mut lines) = (&self.simulation.narrow_phase, Lines(self, line));
        let mut pipeline = rapier::DebugRenderPipeline::default();
        pipeline.render(&mut lines, bodies, colliders, impulse, multibody, contacts);
    }
}
