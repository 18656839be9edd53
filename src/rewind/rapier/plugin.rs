//! The plugin, which adds Rapier's own and registers all of Rapier's components.

use std::marker::PhantomData;

use bevy::ecs::entity::EntityMapper;
use bevy::ecs::system::SystemParamItem;
use bevy::prelude::*;
use bevy_rapier3d::prelude::*;

use super::{contacts, context, stepping};
use crate::rewind::state::{EntityMap, Registry, RewindApp, Rewindable};

/// Add this in place of `RapierPhysicsPlugin`. Rapier then steps once at the end of each tick, and every entity
/// with a body, a collider or a joint is [`Rewindable`], with its `Transform` and Rapier's components.
///
/// Read collision messages in [`RewindUpdate`](crate::rewind::RewindUpdate), where those of the last step arrive
/// even after a rewind. To set the length unit, insert a `RapierContextInitialization` after this plugin.
/// `Hooks` is as for Rapier's plugin.
#[doc(alias("physics rollback", "RapierPhysicsPlugin"))]
pub struct RapierRewindPlugin<Hooks = NoUserData>(PhantomData<fn() -> Hooks>);

impl<Hooks> Default for RapierRewindPlugin<Hooks> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<Hooks> std::fmt::Debug for RapierRewindPlugin<Hooks> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("RapierRewindPlugin")
    }
}

/// Their effect on the bodies is in the hash, so they need not be.
macro_rules! rewind_unhashed {
    ($app:ident: $($component:ty),+) => { $($app.rewind_component_unhashed::<$component>();)+ };
}

impl<Hooks> Plugin for RapierRewindPlugin<Hooks>
where
    Hooks: BevyPhysicsHooks + 'static,
    for<'w, 's> SystemParamItem<'w, 's, Hooks>: BevyPhysicsHooks,
{
    fn build(&self, app: &mut App) {
        assert!(
            !app.is_plugin_added::<RapierPhysicsPlugin<Hooks>>(),
            "`RapierRewindPlugin` takes the place of `RapierPhysicsPlugin`: remove that one"
        );
        app.add_plugins(RapierPhysicsPlugin::<Hooks>::default().with_default_system_setup(false))
            .add_plugins((stepping::plugin::<Hooks>, contacts::plugin, context::plugin))
            .register_required_components::<RigidBody, Rewindable>()
            .register_required_components::<Collider, Rewindable>()
            .register_required_components::<KinematicCharacterController, Rewindable>()
            .register_required_components::<ImpulseJoint, Rewindable>()
            .register_required_components::<MultibodyJoint, Rewindable>()
            .rewind_component::<Transform>();
        rewind_unhashed!(app:
            RigidBody, Velocity, AdditionalMassProperties, ReadMassProperties, LockedAxes, ExternalForce,
            ExternalImpulse, GravityScale, Ccd, SoftCcd, Dominance, Sleeping, Damping, TransformInterpolation,
            RigidBodyDisabled, AdditionalSolverIterations,
            Collider, ColliderScale, Sensor, ColliderMassProperties, Friction, Restitution, CollisionGroups,
            SolverGroups, ActiveEvents, ActiveHooks, ActiveCollisionTypes, ContactForceEventThreshold, ContactSkin,
            ColliderDisabled, KinematicCharacterController, RapierContextEntityLink,
            RapierRigidBodyHandle, RapierColliderHandle, RapierImpulseJointHandle, RapierMultibodyJointHandle
        );
        Registry::scope(app.world_mut(), |registry, world| {
            let impulse: fn(&mut ImpulseJoint, &mut EntityMap) =
                |it, map| it.parent = map.get_mapped(it.parent);
            let multibody: fn(&mut MultibodyJoint, &mut EntityMap) =
                |it, map| it.parent = map.get_mapped(it.parent);
            let character: fn(&mut KinematicCharacterControllerOutput, &mut EntityMap) =
                |output, map| {
                    output
                        .collisions
                        .iter_mut()
                        .for_each(|it| it.entity = map.get_mapped(it.entity));
                };
            registry.add_mutable(world, None, Some(impulse));
            registry.add_mutable(world, None, Some(multibody));
            registry.add_mutable(world, None, Some(character));
        });
    }
}
