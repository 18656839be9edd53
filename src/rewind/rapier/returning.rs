//! Tells Rapier's plugin that a body, collider or joint now belongs to another `Entity`.
//!
//! An entity that comes back has a new `Entity`, but must keep its handles, since Rapier's caches are full of
//! them. The plugin's maps from entities to handles are private, and only its systems that add things write to
//! them. So each such entity is added again, to a stand-in set that is prepared to give out just that handle.

use bevy::ecs::component::Mutable;
use bevy::prelude::*;
use bevy_rapier3d::prelude::*;
use bevy_rapier3d::rapier::prelude as rapier;

use super::stepping::{add_bodies, add_colliders, add_joints};
use crate::rewind::state::EntityMap;

/// One of Rapier's sets. A handle is an index and a generation, which is the number of removals so far.
trait Arena: Clone + Default {
    type Owner: Component<Mutability = Mutable>;
    type Handle: Component + Copy;
    const ADD: fn(&mut World);

    fn of(owner: &mut Self::Owner) -> &mut Self;
    fn index_and_generation(handle: Self::Handle) -> (u32, u32);
    fn insert_filler(&mut self) -> Self::Handle;
    fn remove_filler(&mut self, handle: Self::Handle);
}

impl Arena for rapier::RigidBodySet {
    type Owner = RapierRigidBodySet;
    type Handle = RapierRigidBodyHandle;
    const ADD: fn(&mut World) = add_bodies;

    fn of(owner: &mut Self::Owner) -> &mut Self {
        &mut owner.bodies
    }

    fn index_and_generation(handle: Self::Handle) -> (u32, u32) {
        handle.0.into_raw_parts()
    }

    fn insert_filler(&mut self) -> Self::Handle {
        RapierRigidBodyHandle(self.insert(rapier::RigidBodyBuilder::fixed()))
    }

    fn remove_filler(&mut self, handle: Self::Handle) {
        self.remove(
            handle.0,
            &mut default(),
            &mut default(),
            &mut default(),
            &mut default(),
            false,
        );
    }
}

impl Arena for rapier::ColliderSet {
    type Owner = RapierContextColliders;
    type Handle = RapierColliderHandle;
    const ADD: fn(&mut World) = add_colliders;

    fn of(owner: &mut Self::Owner) -> &mut Self {
        &mut owner.colliders
    }

    fn index_and_generation(handle: Self::Handle) -> (u32, u32) {
        handle.0.into_raw_parts()
    }

    fn insert_filler(&mut self) -> Self::Handle {
        RapierColliderHandle(self.insert(rapier::ColliderBuilder::ball(1.0)))
    }

    fn remove_filler(&mut self, handle: Self::Handle) {
        self.remove(handle.0, &mut default(), &mut default(), false);
    }
}

impl Arena for rapier::ImpulseJointSet {
    type Owner = RapierContextJoints;
    type Handle = RapierImpulseJointHandle;
    const ADD: fn(&mut World) = add_joints;

    fn of(owner: &mut Self::Owner) -> &mut Self {
        &mut owner.impulse_joints
    }

    fn index_and_generation(handle: Self::Handle) -> (u32, u32) {
        handle.0.into_raw_parts()
    }

    fn insert_filler(&mut self) -> Self::Handle {
        let [first, second] = [0, 1].map(|index| rapier::RigidBodyHandle::from_raw_parts(index, 0));
        RapierImpulseJointHandle(self.insert(first, second, rapier::FixedJoint::new(), false))
    }

    fn remove_filler(&mut self, handle: Self::Handle) {
        self.remove(handle.0, false);
    }
}

/// It leaves the context's sets spoilt, for the caller to restore.
pub fn introduce_returned(world: &mut World, context: Entity, map: &EntityMap) {
    let link = RapierContextEntityLink(context);
    let entities = Vec::from_iter(map.values().copied().filter(|it| world.get(*it) == Some(&link)));
    for entity in &entities {
        // Adding a body notes its pose, to tell later whether the host has moved it.
        let ancestors =
            std::iter::successors(Some(*entity), |it| world.get(*it).map(ChildOf::parent));
        let transforms =
            Vec::from_iter(ancestors.filter_map(|it| world.get::<Transform>(it).copied()));
        let mut from_root = transforms.into_iter().rev();
        let root = GlobalTransform::from(from_root.next().unwrap_or_default());
        world.entity_mut(*entity).insert(from_root.fold(root, |parent, own| parent * own));
    }
    introduce::<rapier::RigidBodySet>(world, context, &entities);
    introduce::<rapier::ColliderSet>(world, context, &entities);
    introduce::<rapier::ImpulseJointSet>(world, context, &entities);
    // A multibody joint's handle is that of its body, so any empty set gives the right one.
    for entity in entities {
        if world.entity_mut(entity).take::<RapierMultibodyJointHandle>().is_some() {
            world
                .get_mut::<RapierContextJoints>(context)
                .into_iter()
                .for_each(|mut it| it.multibody_joints = default());
            add_joints(world);
        }
    }
}

fn introduce<A: Arena>(world: &mut World, context: Entity, entities: &[Entity]) {
    let swap = |world: &mut World, set: &mut A| {
        world
            .get_mut(context)
            .into_iter()
            .for_each(|mut owner| std::mem::swap(A::of(&mut owner), set));
    };
    let mut wanted = Vec::from_iter(entities.iter().filter_map(|entity| {
        let (index, generation) = A::index_and_generation(*world.get(*entity)?);
        Some((generation, index, *entity))
    }));
    wanted.sort_unstable();
    let (mut aged, mut removals) = (A::default(), 0);
    for same_generation in wanted.chunk_by(|a, b| a.0 == b.0) {
        for _ in std::mem::replace(&mut removals, same_generation[0].0)..removals {
            let filler = aged.insert_filler();
            aged.remove_filler(filler);
        }
        let (mut stand_in, mut next) = (aged.clone(), 0);
        for (_, index, entity) in same_generation {
            (std::mem::replace(&mut next, index + 1)..*index)
                .for_each(|_| _ = stand_in.insert_filler());
            swap(world, &mut stand_in);
            world.entity_mut(*entity).remove::<A::Handle>();
            A::ADD(world);
            swap(world, &mut stand_in);
        }
    }
}
