//! The column that saves each of Rapier's worlds whole, with its caches, and hashes how its bodies move.

use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;
use bevy_rapier3d::prelude::*;
use bevy_rapier3d::rapier::prelude as rapier;

use super::returning::introduce_returned;
use super::stepping::SyncComponents;
use crate::rewind::state::{Column, EntityMap, Hashing, Phase, Registry, checksum};

const PART: &str = "physics";
/// What a body takes with its collider, its contacts and its place in the broad phase, roughly.
const BYTES_PER_BODY: usize = 3 << 10;

pub fn plugin(app: &mut App) {
    Registry::scope(app.world_mut(), |registry, world| {
        let column = Contexts(world.query());
        registry.add_part(PART);
        registry.add::<RapierContextSimulation>(world, Phase::Resources, column);
        // They are on an entity that is not rewindable, and this column saves them all.
        registry.ignore::<RapierContextSimulation>(world);
        registry.ignore::<RapierRigidBodySet>(world);
        registry.ignore::<RapierContextColliders>(world);
        registry.ignore::<RapierContextJoints>(world);
        registry.ignore::<RapierConfiguration>(world);
        registry.ignore::<SimulationToRenderTime>(world);
    });
}

struct Contexts(QueryState<&'static RapierRigidBodySet>);

struct SavedContext {
    entity: Entity,
    sets: (RapierRigidBodySet, RapierContextColliders, RapierContextJoints, RapierConfiguration),
    islands: rapier::IslandManager,
    broad_phase: rapier::DefaultBroadPhase,
    narrow_phase: rapier::NarrowPhase,
    parameters: rapier::IntegrationParameters,
}

impl SavedContext {
    fn new(context: EntityRef) -> Option<Self> {
        let simulation = context.get::<RapierContextSimulation>()?;
        Some(Self {
            entity: context.id(),
            sets: (
                context.get().cloned()?,
                context.get().cloned()?,
                context.get().cloned()?,
                *context.get()?,
            ),
            islands: simulation.islands.clone(),
            broad_phase: simulation.broad_phase.clone(),
            narrow_phase: simulation.narrow_phase.clone(),
            parameters: simulation.integration_parameters,
        })
    }

    /// Puts back Rapier's own world, and leaves its plugin's maps from entities as they are.
    fn restore_rapier(&self, context: &mut EntityWorldMut, map: &EntityMap) -> Option<()> {
        let mapped =
            |data: u128| Some(map.get(&Entity::try_from_bits(data as u64)?)?.to_bits().into());
        let (mut bodies, mut colliders) =
            (self.sets.0.bodies.clone(), self.sets.1.colliders.clone());
        if !map.is_empty() {
            bodies
                .iter_mut()
                .for_each(|(_, it)| it.user_data = mapped(it.user_data).unwrap_or(it.user_data));
            colliders
                .iter_mut()
                .for_each(|(_, it)| it.user_data = mapped(it.user_data).unwrap_or(it.user_data));
        }
        context.get_mut::<RapierRigidBodySet>()?.bodies = bodies;
        context.get_mut::<RapierContextColliders>()?.colliders = colliders;
        let mut joints = context.get_mut::<RapierContextJoints>()?;
        joints.impulse_joints.clone_from(&self.sets.2.impulse_joints);
        joints.multibody_joints.clone_from(&self.sets.2.multibody_joints);
        let mut simulation = context.get_mut::<RapierContextSimulation>()?;
        simulation.islands.clone_from(&self.islands);
        simulation.broad_phase.clone_from(&self.broad_phase);
        simulation.narrow_phase.clone_from(&self.narrow_phase);
        simulation.integration_parameters = self.parameters;
        // These two are scratch, but keep caches of the world that was there.
        (simulation.ccd_solver, simulation.pipeline) = default();
        Some(())
    }
}

impl Column for Contexts {
    type Saved = Vec<SavedContext>;

    fn save(&self, world: &mut World) -> (Self::Saved, usize) {
        let mut contexts = world.query_filtered::<EntityRef, With<RapierContextSimulation>>();
        let saved = Vec::from_iter(contexts.iter(world).filter_map(SavedContext::new));
        let bodies: usize = saved.iter().map(|context| context.sets.0.bodies.len()).sum();
        (saved, bodies * BYTES_PER_BODY)
    }

    fn restore(&self, world: &mut World, saved: &Self::Saved, map: &mut EntityMap) {
        // Rapier's systems do not see what is disabled, so what has come back is enabled while they learn of it.
        let mut disabled = Vec::from_iter(map.values().copied());
        disabled.retain(|it| {
            world.get_entity_mut(*it).is_ok_and(|mut it| it.take::<Disabled>().is_some())
        });
        for context in saved {
            if let Ok(mut entity) = world.get_entity_mut(context.entity) {
                entity.insert(context.sets.clone());
                introduce_returned(world, context.entity, map);
            }
        }
        // Every component has just been written. Rapier must not take that for news, so its systems see those
        // changes now, while it has no bodies to apply them to.
        let mut sets = world.query::<(
            &mut RapierRigidBodySet,
            &mut RapierContextColliders,
            &mut RapierContextJoints,
        )>();
        for (mut bodies, mut colliders, mut joints) in sets.iter_mut(world) {
            (bodies.bodies, colliders.colliders, joints.impulse_joints, joints.multibody_joints) =
                default();
        }
        world.run_schedule(SyncComponents);
        world.insert_batch(disabled.into_iter().map(|entity| (entity, Disabled)));
        for context in saved {
            if let Ok(mut entity) = world.get_entity_mut(context.entity) {
                context.restore_rapier(&mut entity, map);
            }
        }
    }

    fn hash(&mut self, hashing: &mut Hashing) {
        for (handle, body) in self.0.iter(hashing.world).flat_map(|set| set.bodies.iter()) {
            let motion = (body.translation(), body.rotation(), body.linvel(), body.angvel());
            hashing.add(PART, checksum(&(handle, motion, body.is_sleeping())));
        }
    }
}
