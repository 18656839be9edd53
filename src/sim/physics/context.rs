//! Rapier's whole world as one resource, which can be cloned for a snapshot and stepped.

use std::collections::BTreeMap;

use bevy::prelude::*;
use rapier3d::prelude as rapier;

use super::conversions::{to_bevy, to_rapier};
use crate::position::WorldPosition;
use crate::world::{ChunkKey, Filters, Group, corner};

pub const GRAVITY: f32 = 14.0;

#[derive(Resource, Default)]
pub struct Physics {
    pub(super) rapier: rapier::PhysicsWorld,
    pub(super) origin: ChunkKey,
    pub(super) filters: Filters,
    /// The chunks that are in the physics, with their colliders.
    pub(super) ground: BTreeMap<ChunkKey, Vec<rapier::ColliderHandle>>,
}

impl Clone for Physics {
    /// Everything that outlives a step is copied whole, caches too. The pipeline and the solver of fast bodies are only
    /// scratch, and the game has no joints.
    fn clone(&self) -> Self {
        let own = &self.rapier;
        let rapier = rapier::PhysicsWorld {
            islands: own.islands.clone(),
            broad_phase: own.broad_phase.clone(),
            narrow_phase: own.narrow_phase.clone(),
            bodies: own.bodies.clone(),
            colliders: own.colliders.clone(),
            ..default()
        };
        Self { rapier, ground: self.ground.clone(), ..*self }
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
        self.rapier.ccd_solver = default();
        self.rapier.gravity = to_rapier(Vec3::NEG_Y * GRAVITY);
        self.rapier.integration_parameters.dt = seconds;
        self.rapier.step();
    }

    pub fn debug_lines(&self, line: impl FnMut(WorldPosition, WorldPosition, Color)) {
        struct Lines<'a, F>(&'a Physics, F);

        impl<F: FnMut(WorldPosition, WorldPosition, Color)> rapier::DebugRenderBackend for Lines<'_, F> {
            fn draw_line(
                &mut self,
                _: rapier::DebugRenderObject,
                a: rapier::Vector,
                b: rapier::Vector,
                [hue, saturation, lightness, _]: [f32; 4],
            ) {
                let color = Color::hsl(hue, saturation, lightness.max(0.5));
                (self.1)(self.0.world(to_bevy(a)), self.0.world(to_bevy(b)), color);
            }
        }

        self.rapier
            .debug_render(&mut rapier::DebugRenderPipeline::default(), &mut Lines(self, line));
    }
}
