//! Handles three things that Bevy does not update when the floating origin moves: disabled
//! entities, entities that have lost their parent or `WorldPosition`, and the sort order of
//! transparent meshes.
//!
//! Placing each `WorldPosition` is not enough. Bevy propagates no transform to or through a disabled
//! entity, an entity that has left a placed tree has no position to be placed by, and the renderer
//! keeps the centre by which it sorts each see-through mesh.

use bevy::ecs::component::ComponentId;
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::entity_disabling::DefaultQueryFilters;
use bevy::ecs::lifecycle::Remove;
use bevy::ecs::world::DeferredWorld;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_camera::visibility::ViewVisibility;
use bevy_mesh::Mesh3d;

use super::origin::OriginJumped;
use super::placement::{absorb, place};
use super::world_position::LastPlaced;
use super::{RenderOrigin, WorldPosition};

/// Marks an entity that has lost the parent or the position that kept it in its place in the world.
/// Its `Transform` is the game's to write, and each jump shifts it.
#[derive(Component, Clone)]
struct Unanchored;

/// Marks an entity that was disabled during a jump, so no system has seen its transform change.
#[derive(Component, Clone)]
pub(super) struct MissedJump;

pub(super) fn plugin(app: &mut App) {
    app.add_observer(keep_in_world::<ChildOf>)
        .add_observer(keep_in_world::<WorldPosition>)
        .add_observer(sort_meshes_again)
        .add_observer(|jump: On<OriginJumped>, mut commands: Commands| {
            commands.run_system_cached_with(move_unplaced_entities, jump.shift_metres);
        });
}

/// An entity's root. This uses the world directly, since a query would stop at a disabled entity.
fn root_of(world: &World, entity: Entity) -> Entity {
    let parent = |entity: &Entity| world.get::<ChildOf>(*entity).map(ChildOf::parent);
    std::iter::successors(Some(entity), parent).last().unwrap_or(entity)
}

/// Whether a root stays where it is in the world. Any other goes along with the origin.
fn is_in_world(world: &World, root: Entity) -> bool {
    world.get::<WorldPosition>(root).is_some() || world.get::<Unanchored>(root).is_some()
}

/// Marks an entity as [`Unanchored`] when it loses its parent or its position.
fn keep_in_world<Anchor: Component>(removed: On<Remove, Anchor>, mut world: DeferredWorld) {
    world.get_mut(removed.entity).into_iter().for_each(|mut last| *last = LastPlaced(None));
    let is_despawning = removed.trigger().new_archetype.is_none();
    if !is_despawning && is_in_world(&world, root_of(&world, removed.entity)) {
        world.commands().entity(removed.entity).try_insert(Unanchored);
    }
}

/// Bevy takes a see-through mesh's centre when the mesh comes into view or changes, and not when it
/// moves. Which meshes are see-through cannot be told without the renderer, so all in view change.
fn sort_meshes_again(_: On<OriginJumped>, mut meshes: Query<(&mut Mesh3d, &ViewVisibility)>) {
    for (mut mesh, _) in meshes.iter_mut().filter(|(_, seen)| seen.get()) {
        mesh.set_changed();
    }
}

/// Every entity with one of these components, disabled or not.
fn entities_with(world: &World, components: &[ComponentId]) -> Vec<Entity> {
    let archetypes = world.archetypes().iter();
    let matching =
        archetypes.filter(|archetype| components.iter().any(|id| archetype.contains(*id)));
    matching.flat_map(|archetype| archetype.entities()).map(|entity| entity.id()).collect()
}

/// Shifts the unanchored entities, and places each tree that has a disabled entity in it.
fn move_unplaced_entities(In(shift_metres): In<DVec3>, world: &mut World) {
    let unanchored = world.register_component::<Unanchored>();
    for entity in entities_with(world, &[unanchored]) {
        let mut entity = world.entity_mut(entity);
        if entity.contains::<ChildOf>() || entity.contains::<WorldPosition>() {
            entity.remove::<Unanchored>();
        } else if let Some(mut transform) = entity.get_mut::<Transform>() {
            transform.translation = (transform.translation.as_dvec3() + shift_metres).as_vec3();
        }
    }

    let disabling: Vec<_> = world.resource::<DefaultQueryFilters>().disabling_ids().collect();
    let mut roots = EntityHashSet::new();
    for entity in entities_with(world, &disabling) {
        let root = root_of(world, entity);
        if is_in_world(world, root) {
            roots.insert(root);
            world.entity_mut(entity).insert(MissedJump);
        }
    }
    // The enabled children of a disabled entity are still drawn, so this cannot wait for it to wake.
    let origin = world.resource::<RenderOrigin>().clone();
    for root in roots {
        let mut entity = world.entity_mut(root);
        let parts =
            entity.get_components_mut::<(&mut LastPlaced, &mut WorldPosition, &mut Transform)>();
        if let Ok((mut last, mut position, transform)) = parts {
            absorb(&mut last, position.reborrow(), transform.translation);
            place(&mut last, *position, transform, &origin);
        }
        propagate(world, root);
    }
}

/// Does what Bevy's transform propagation does for one tree, disabled entities included.
fn propagate(world: &mut World, root: Entity) {
    let mut pending = vec![(root, GlobalTransform::IDENTITY)];
    while let Some((entity, parent)) = pending.pop() {
        let Some(placed) = world.get::<Transform>(entity).map(|own| parent * *own) else {
            continue;
        };
        if let Some(mut global) = world.get_mut::<GlobalTransform>(entity) {
            *global = placed;
        }
        let children = world.get::<Children>(entity).into_iter().flatten();
        pending.extend(children.map(|child| (*child, placed)));
    }
}

/// Tells the renderer of the jumps that an entity missed, by marking its transforms as changed.
///
/// The query finds an entity only once it is enabled again, whichever component disabled it.
pub(super) fn wake_entities(
    mut commands: Commands,
    mut woken: Query<(Entity, &mut Transform, &mut GlobalTransform), With<MissedJump>>,
) {
    for (entity, mut transform, mut global) in &mut woken {
        transform.set_changed();
        global.set_changed();
        commands.entity(entity).try_remove::<MissedJump>();
    }
}
