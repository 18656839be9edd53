//! Tests of what a restore does to entities, their components and the references between them.

use bevy::ecs::entity::MapEntities;
use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;
use serde::Serialize;

use super::*;

#[derive(Component, Clone, Debug, Default, PartialEq, Serialize)]
struct Health(u32);

#[derive(Component, Clone, Debug, PartialEq, Serialize)]
#[require(Health)]
struct Follows(#[entities] Entity);

#[derive(Component, Clone, Debug, PartialEq, Serialize)]
#[component(immutable)]
struct Team(u8);

#[derive(Resource, MapEntities, Clone, Debug, PartialEq, Serialize)]
#[component(map_entities)]
struct Leader(#[entities] Entity);

#[derive(Component, Clone, Debug, PartialEq)]
struct Hat;

/// A host's own way to disable an entity.
#[derive(Component, Clone, Serialize)]
struct Pooled;

fn world() -> World {
    let mut app = App::empty();
    app.world_mut().register_disabling_component::<Pooled>();
    app.rewind_component::<Health>().rewind_component::<Follows>().rewind_component::<Pooled>();
    app.rewind_immutable_component::<Team>().rewind_resource::<Leader>().rewind_part("heroes");
    std::mem::take(app.world_mut())
}

fn spawn(world: &mut World, health: u32) -> Entity {
    world.spawn((Rewindable, Health(health))).id()
}

fn with_id(world: &mut World, id: u32) -> Option<Entity> {
    let mut query = query_with_disabled::<(Entity, &RewindId), ()>(world);
    query.iter(world).find(|(_, own)| own.0 == id).map(|(entity, _)| entity)
}

/// Makes changes and undoes them. The hash must notice them, and must be as it was afterwards.
fn undo(world: &mut World, change: impl FnOnce(&mut World)) {
    let (snapshot, before) = (Snapshot::take(world), state_hash(world));
    change(world);
    assert_ne!(state_hash(world), before);
    snapshot.restore(world);
    assert_eq!(state_hash(world), before);
}

#[test]
fn a_survivor_keeps_its_entity_and_its_unregistered_components() {
    let world = &mut world();
    let hero = world.spawn((Rewindable, Health(9), Team(1))).id();
    undo(world, |world| {
        _ = world.entity_mut(hero).insert((Health(2), Team(2), Hat, Follows(hero)))
    });
    let all = world.entity(hero).get_components::<(&Health, &Team, &Hat, Has<Follows>)>();
    assert_eq!(all, Ok((&Health(9), &Team(1), &Hat, false)));
}

#[test]
fn the_spawned_go_and_the_despawned_come_back_with_references_to_them() {
    let world = &mut world();
    let hero = spawn(world, 9);
    let dog = world.spawn((Rewindable, Follows(hero))).id();
    world.insert_resource(Leader(hero));
    world.add_observer(|restored: On<Restored>, mut commands: Commands| {
        restored.returned.iter().for_each(|entity| _ = commands.entity(*entity).insert(Hat));
    });
    for _ in 0..2 {
        undo(world, |world| {
            let (hero, _) = (world.remove_resource::<Leader>().unwrap().0, spawn(world, 1));
            world.despawn(hero);
        });
    }
    world.flush();
    let back = with_id(world, 1).unwrap();
    assert_eq!((world.get(back), world.get(back)), (Some(&Health(9)), Some(&Hat)));
    assert_eq!((world.get(dog), world.resource()), (Some(&Follows(back)), &Leader(back)));
    assert_eq!(with_id(world, 3), None);
    assert_eq!(world.spawn(Rewindable).get(), Some(&RewindId(3)));
}

#[test]
fn a_required_component_that_had_been_removed_stays_removed() {
    let world = &mut world();
    let dog = world.spawn((Rewindable, Follows(Entity::PLACEHOLDER))).remove::<Health>().id();
    undo(world, |world| _ = world.despawn(dog));
    let dog = with_id(world, 1).unwrap();
    assert_eq!(world.get::<Health>(dog), None);
}

#[test]
fn children_come_back_in_order_and_outlive_a_parent_that_is_too_new() {
    let world = &mut world();
    let [parent, first, second] = [1, 2, 3].map(|health| spawn(world, health));
    world.entity_mut(parent).add_children(&[second, first]);
    undo(world, |world| {
        world.spawn(Rewindable).add_child(second);
        world.despawn(parent);
    });
    let [parent, first] = [1, 2].map(|id| with_id(world, id).unwrap());
    assert_eq!(**world.get::<Children>(parent).unwrap(), [second, first]);
    undo(world, |world| _ = world.entity_mut(parent).add_child(second));
    undo(world, |world| _ = world.entity_mut(first).add_child(second));
    assert_eq!(**world.get::<Children>(parent).unwrap(), [second, first]);
}

#[test]
fn disabled_entities_are_rewound_too() {
    let world = &mut world();
    let [asleep, awake] = [1, 2].map(|health| spawn(world, health));
    world.entity_mut(asleep).insert(Pooled);
    undo(world, |world| _ = world.entity_mut(asleep).insert(Health(7)));
    undo(world, |world| _ = world.entity_mut(awake).insert(Disabled));
    assert_eq!(world.get(asleep), Some(&Health(1)));
    assert!(!world.entity(awake).contains::<Disabled>());
}

#[test]
fn the_hash_names_the_part_that_differs_and_ignores_entity_values() {
    let hash = |padding: usize, healths: [u32; 2]| {
        let world = &mut world();
        world.spawn_batch(vec![Hat; padding]);
        let hero = world.spawn((Rewindable, Health(healths[0]), HashPart("heroes"))).id();
        world.spawn((Rewindable, Health(healths[1]), Follows(hero)));
        state_hash(world)
    };
    let usual = hash(0, [1, 2]);
    assert_eq!(usual, hash(5, [1, 2]));
    assert!(usual.differences(&hash(0, [3, 2])).eq(["heroes"]));
    assert!(usual.differences(&hash(0, [1, 3])).eq(["Health"]));
}

#[test]
fn a_reference_to_what_has_gone_hashes_alike_before_and_after_a_restore() {
    let world = &mut world();
    let hero = spawn(world, 9);
    world.spawn((Rewindable, Follows(hero)));
    state_hash(world);
    world.despawn(hero);
    undo(world, |world| _ = spawn(world, 1));
}

#[test]
fn a_checksum_ignores_the_sign_of_zero_and_of_nothing_else() {
    assert_eq!(checksum(&(0.0f32, 0.0f64)), checksum(&(-0.0f32, -0.0f64)));
    assert_ne!(checksum(&f32::MIN_POSITIVE), checksum(&-f32::MIN_POSITIVE));
}

#[test]
fn what_is_older_than_its_marker_or_than_its_parent_is_not_despawned() {
    let world = &mut world();
    let [statue, camera] = [(); 2].map(|()| world.spawn((Hat, Team(1))).id());
    let mut later = None;
    undo(world, |world| {
        world.entity_mut(statue).insert((Rewindable, Health(3)));
        world.spawn(Rewindable).add_child(camera).with_child(Hat);
        later = Some(Snapshot::take(world));
    });
    assert_eq!(world.query::<&Hat>().iter(world).len(), 2);
    assert_eq!((world.get(statue), world.get::<Health>(statue)), (Some(&Team(1)), None));
    later.unwrap().restore(world);
    assert_eq!(with_id(world, 1), Some(statue));
}

#[test]
fn a_snapshot_can_be_restored_in_another_world_where_the_same_entity_is_something_else() {
    let [first, second] = &mut [world(), world()];
    let padding = first.spawn(Hat).id();
    [1, 2, 3].into_iter().for_each(|health| _ = spawn(first, health));
    first.despawn(padding);
    let hero = with_id(first, 1).unwrap();
    first.despawn(hero);
    [7, 8, 9, 10].into_iter().for_each(|health| _ = spawn(second, health));
    second.spawn(Hat);
    Snapshot::take(first).restore(second);
    assert_eq!(state_hash(first), state_hash(second));
    assert_eq!(second.query::<&Hat>().iter(second).len(), 1);
}
