//! Runs Rapier's systems at the end of a tick, so that their results cannot depend on the order of entities.
//!
//! Rapier's plugin adds, removes and changes bodies in the order of its queries, which a rewind does not keep.
//! That order decides their handles and the order in which contacts are solved. So here new entities are shown
//! to it one at a time by id, and removals and changes are put in the order of their handles.

use bevy::ecs::schedule::{ScheduleLabel, SingleThreadedExecutor};
use bevy::ecs::system::SystemParamItem;
use bevy::prelude::*;
use bevy_rapier3d::plugin::systems;
use bevy_rapier3d::prelude::*;
use bevy_rapier3d::rapier::prelude as rapier;

use crate::rewind::schedules::{Settle, SettleSystems, StepPhysics};
use crate::rewind::state::{RewindApp, RewindId};

/// Rapier's systems that copy changes of components into its world.
///
/// It also runs after the step, and after a restore. No change is then left waiting between ticks, where a
/// snapshot could not hold it.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct SyncComponents;

pub fn plugin<Hooks>(app: &mut App)
where
    Hooks: BevyPhysicsHooks + 'static,
    for<'w, 's> SystemParamItem<'w, 's, Hooks>: BevyPhysicsHooks,
{
    let rapier_systems = RapierPhysicsPlugin::<Hooks>::get_systems;
    let sync = |world: &mut World| world.run_schedule(SyncComponents);
    let in_order = (
        remove_in_order.after(systems::on_change_context).before(systems::sync_removals),
        add_in_order.after(systems::sync_removals).before(systems::init_rigid_bodies),
    );
    let step = (rapier_systems(PhysicsSet::StepSimulation), rapier_systems(PhysicsSet::Writeback));
    app.init_resource::<TimestepMode>()
        .rewind_ignore::<TimestepMode>()
        .edit_schedule(SyncComponents, |it| _ = it.set_executor(SingleThreadedExecutor::new()))
        .add_systems(SyncComponents, (rapier_systems(PhysicsSet::SyncBackend), in_order))
        .add_systems(
            Settle,
            (move_characters_in_order, sync).chain().in_set(SettleSystems::Physics),
        )
        .edit_schedule(StepPhysics, |it| _ = it.set_executor(SingleThreadedExecutor::new()))
        .add_systems(
            StepPhysics,
            (sort_changes, ask_for_masses, set_timestep, step.chain()).chain(),
        );
}

/// A step is as long as a tick. The host's number of substeps is kept.
fn set_timestep(time: Res<Time>, mut mode: ResMut<TimestepMode>) {
    let (TimestepMode::Fixed { substeps, .. }
    | TimestepMode::Variable { substeps, .. }
    | TimestepMode::Interpolated { substeps, .. }) = *mode;
    *mode = TimestepMode::Fixed { dt: time.delta_secs(), substeps };
}

/// Rapier fills in `ReadMassProperties` on a message, which a rewind could lose, and whose entity may have gone.
/// So the messages are replaced by one for each body that has that component.
fn ask_for_masses(
    mut messages: ResMut<Messages<MassModifiedEvent>>,
    readers: Query<Entity, (With<ReadMassProperties>, With<RapierContextEntityLink>)>,
) {
    messages.clear();
    messages.write_batch(readers.iter().map(MassModifiedEvent));
}

/// Iterating mutably is how Rapier's list of changed objects is made anew, in the order of their handles.
fn sort_changes(mut contexts: Query<(&mut RapierRigidBodySet, &mut RapierContextColliders)>) {
    for (mut bodies, mut colliders) in &mut contexts {
        bodies.bodies.iter_mut().for_each(drop);
        colliders.colliders.iter_mut().for_each(drop);
    }
}

/// Characters push what they walk into, so each is moved by itself, in the order of their ids.
fn move_characters_in_order(
    world: &mut World,
    characters: &mut QueryState<(Entity, &RewindId, &mut KinematicCharacterController)>,
) {
    let moving = characters.iter_mut(world).filter(|(.., it)| it.translation.is_some());
    let moves = moving.map(|(entity, id, mut it)| (*id, entity, it.translation.take()));
    for (_, entity, translation) in sorted(moves, |(id, ..)| *id) {
        characters
            .get_mut(world, entity)
            .into_iter()
            .for_each(|(.., mut it)| it.translation = translation);
        world
            .run_system_cached(systems::update_character_controls)
            .expect("this plugin adds its resources");
    }
}

/// Takes out of Rapier's world all whose entity or component has gone. Rapier's own system then finds nothing
/// left to do but forget the entities.
fn remove_in_order(
    mut contexts: Query<(
        &mut RapierContextSimulation,
        &mut RapierRigidBodySet,
        &mut RapierContextColliders,
        &mut RapierContextJoints,
    )>,
    has_body: Query<(), With<RigidBody>>,
    has_collider: Query<(), With<Collider>>,
    has_joint: Query<(), With<ImpulseJoint>>,
    mut removed_bodies: RemovedComponents<RigidBody>,
    mut removed_colliders: RemovedComponents<Collider>,
    mut removed_joints: RemovedComponents<ImpulseJoint>,
) {
    let gone_bodies = Vec::from_iter(removed_bodies.read().filter(|it| !has_body.contains(*it)));
    let gone_colliders =
        Vec::from_iter(removed_colliders.read().filter(|it| !has_collider.contains(*it)));
    let gone_joints = Vec::from_iter(removed_joints.read().filter(|it| !has_joint.contains(*it)));
    for (mut simulation, bodies, colliders, joints) in &mut contexts {
        let (bodies, colliders, joints) =
            (bodies.into_inner(), colliders.into_inner(), joints.into_inner());
        let gone =
            gone_bodies.iter().filter_map(|entity| bodies.entity2body().get(entity).copied());
        for handle in sorted(gone, |handle| handle.into_raw_parts()) {
            let (impulse, multibody) = (&mut joints.impulse_joints, &mut joints.multibody_joints);
            bodies.bodies.remove(
                handle,
                &mut simulation.islands,
                &mut colliders.colliders,
                impulse,
                multibody,
                false,
            );
        }
        let gone = gone_colliders
            .iter()
            .filter_map(|entity| colliders.entity2collider().get(entity).copied());
        for handle in sorted(gone, |handle| handle.into_raw_parts()) {
            colliders.colliders.remove(handle, &mut simulation.islands, &mut bodies.bodies, true);
        }
        let gone = gone_joints
            .iter()
            .filter_map(|entity| joints.entity2impulse_joint().get(entity).copied());
        for handle in sorted(gone, |handle| handle.into_raw_parts()) {
            joints.impulse_joints.remove(handle, true);
        }
    }
}

fn sorted<T, K: Ord>(items: impl Iterator<Item = T>, key: impl FnMut(&T) -> K) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_by_key(key);
    items
}

/// Has Rapier take in new bodies, then colliders, then joints, each in the order of their ids.
fn add_in_order(
    world: &mut World,
    bodies: &mut Waiting<RigidBody, RapierRigidBodyHandle>,
    colliders: &mut Waiting<Collider, RapierColliderHandle>,
    joints: &mut Waiting<ImpulseJoint, RapierImpulseJointHandle>,
    multibody_joints: &mut Waiting<MultibodyJoint, RapierMultibodyJointHandle>,
) {
    let no_body = RapierRigidBodyHandle(rapier::RigidBodyHandle::invalid());
    add_each(world, bodies, no_body, add_bodies);
    add_each(
        world,
        colliders,
        RapierColliderHandle(rapier::ColliderHandle::invalid()),
        add_colliders,
    );
    let no_multibody = RapierMultibodyJointHandle(rapier::MultibodyJointHandle::invalid());
    // One system adds both kinds of joint, so the second kind is held back meanwhile.
    let held_back = hold_back(world, multibody_joints, no_multibody);
    add_each(
        world,
        joints,
        RapierImpulseJointHandle(rapier::ImpulseJointHandle::invalid()),
        add_joints,
    );
    release_each::<RapierMultibodyJointHandle>(world, held_back, add_joints);
}

/// The entities that have `C`, and that Rapier has not yet given a `Handle`.
type Waiting<C, Handle> = QueryState<(Entity, &'static RewindId), (With<C>, Without<Handle>)>;

/// Rapier passes over an entity that has a handle, so a false one holds it back.
fn hold_back<C: Component, H: Component + Copy>(
    world: &mut World,
    waiting: &mut Waiting<C, H>,
    false_handle: H,
) -> Vec<Entity> {
    let entities =
        sorted(waiting.iter(world), |(_, id)| **id).into_iter().map(|(entity, _)| entity);
    let entities = Vec::from_iter(entities);
    world.insert_batch(entities.iter().map(|entity| (*entity, false_handle)));
    entities
}

fn release_each<H: Component>(world: &mut World, entities: Vec<Entity>, add: fn(&mut World)) {
    for entity in entities {
        world.entity_mut(entity).remove::<H>();
        add(world);
    }
}

fn add_each<C: Component, H: Component + Copy>(
    world: &mut World,
    waiting: &mut Waiting<C, H>,
    false_handle: H,
    add: fn(&mut World),
) {
    let entities = hold_back(world, waiting, false_handle);
    release_each::<H>(world, entities, add);
}

const NO_RESOURCES: &str = "Rapier's systems that add things need no resource";

pub fn add_bodies(world: &mut World) {
    world.run_system_cached(systems::init_rigid_bodies).expect(NO_RESOURCES);
}

pub fn add_colliders(world: &mut World) {
    world.run_system_cached(systems::init_colliders).expect(NO_RESOURCES);
}

pub fn add_joints(world: &mut World) {
    world.run_system_cached(systems::init_joints).expect(NO_RESOURCES);
}
