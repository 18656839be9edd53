//! Tests that entities keep their world positions when the floating origin moves.

use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;
use bevy_camera::visibility::{SetViewVisibility, ViewVisibility};
use bevy_mesh::Mesh3d;

use super::*;

/// A host's own way to disable an entity.
#[derive(Component, Clone)]
struct Pooled;

fn far_scene() -> (App, Entity, Entity) {
    let mut app = App::new();
    app.world_mut().register_disabling_component::<Pooled>();
    app.add_plugins((TransformPlugin, FixedPointPlugin));
    let far = WorldPosition::from_metres(7_000_000_000_000, 0, 0).unwrap();
    let camera = app.world_mut().spawn((OriginFocus, far)).id();
    let post = app.world_mut().spawn(far + Vec3::X * 10.25).id();
    (app, camera, post)
}

fn gap(app: &App, from: Entity, to: Entity) -> f32 {
    let x = |entity| app.world().get::<GlobalTransform>(entity).unwrap().translation().x;
    x(to) - x(from)
}

#[test]
fn nothing_jumps_in_the_frame_the_origin_moves() {
    let (mut app, camera, post) = far_scene();
    for step in 0..100 {
        app.update();
        assert_eq!(gap(&app, camera, post), 10.25 - 7.0 * step as f32);
        *app.world_mut().get_mut::<WorldPosition>(camera).unwrap() += Vec3::X * 7.0;
    }
    assert_eq!(app.world().resource::<RenderOrigin>().moves(), 6);
}

#[test]
fn the_focus_may_be_a_child() {
    let (mut app, rig, post) = far_scene();
    app.world_mut()
        .entity_mut(rig)
        .remove::<OriginFocus>()
        .with_child((OriginFocus, Transform::default()));
    app.update();
    assert_eq!(gap(&app, rig, post), 10.25);
}

#[test]
fn with_no_focus_the_scene_holds_still_and_stays_precise() {
    let (mut app, camera, post) = far_scene();
    app.update();
    let place =
        app.world_mut().entity_mut(camera).take::<(OriginFocus, WorldPosition)>().unwrap().1;
    let dropped = app.world_mut().spawn(place + Vec3::X * 0.001).id();
    for respawns in [false, true] {
        if respawns {
            app.world_mut().spawn((OriginFocus, place + Vec3::X * 50.0));
        }
        app.update();
        assert_eq!(gap(&app, camera, post), 10.25);
        assert!((gap(&app, camera, dropped) - 0.001).abs() < 1e-6);
        assert_eq!(app.world().resource::<RenderOrigin>().moves(), 1);
    }
}

#[test]
fn switched_off_far_things_collapse_together() {
    let (mut app, camera, post) = far_scene();
    app.update();
    app.world_mut().resource_mut::<FixedPointSettings>().enabled = false;
    app.update();
    assert_eq!(gap(&app, camera, post), 0.0);
}

/// Far enough for the origin to jump.
fn leap(app: &mut App, camera: Entity) {
    let moves = app.world().resource::<RenderOrigin>().moves();
    *app.world_mut().get_mut::<WorldPosition>(camera).unwrap() += Vec3::X * 130.0;
    app.update();
    assert_eq!(app.world().resource::<RenderOrigin>().moves(), moves + 1);
}

fn child_of(app: &mut App, parent: Entity) -> Entity {
    app.world_mut().spawn((Transform::from_xyz(1.0, 0.0, 0.0), ChildOf(parent))).id()
}

#[derive(Resource, Default)]
struct Moved(Vec<Entity>);

fn a_tree_keeps_its_place_whichever_part_sleeps<Off: Bundle + Clone>(off: Off) {
    for asleep in 1..8 {
        let (mut app, camera, post) = far_scene();
        // As the renderer learns of them.
        let note = |changed: Query<Entity, Changed<GlobalTransform>>, mut moved: ResMut<Moved>| {
            moved.0 = changed.iter().collect();
        };
        app.init_resource::<Moved>().add_systems(Last, note);
        let arm = child_of(&mut app, post);
        let tree = [post, arm, child_of(&mut app, arm)];
        let sleepers: Vec<_> = (0..3).filter(|n| asleep >> n & 1 == 1).map(|n| tree[n]).collect();
        let gaps = |app: &App| tree.map(|part| gap(app, camera, part));
        app.update();

        sleepers.iter().for_each(|part| _ = app.world_mut().entity_mut(*part).insert(off.clone()));
        leap(&mut app, camera);
        assert_eq!(gaps(&app), [-119.75, -118.75, -117.75], "{asleep:03b}");
        app.update();
        sleepers.iter().for_each(|part| _ = app.world_mut().entity_mut(*part).remove::<Off>());
        app.update();
        assert_eq!(gaps(&app), [-119.75, -118.75, -117.75], "{asleep:03b}");
        assert!(sleepers.iter().all(|part| app.world().resource::<Moved>().0.contains(part)));
        app.update();
        assert_eq!(app.world().resource::<Moved>().0, []);
    }
}

#[test]
fn what_is_disabled_during_a_jump_keeps_its_place_and_so_does_all_under_it() {
    a_tree_keeps_its_place_whichever_part_sleeps(Disabled);
    a_tree_keeps_its_place_whichever_part_sleeps(Pooled);
    a_tree_keeps_its_place_whichever_part_sleeps((Disabled, Pooled));
}

#[test]
fn a_position_set_while_disabled_is_applied_on_waking() {
    let (mut app, camera, post) = far_scene();
    let arm = child_of(&mut app, post);
    app.update();
    app.world_mut().entity_mut(post).insert(Pooled);
    *app.world_mut().get_mut::<WorldPosition>(post).unwrap() += Vec3::X * 5.0;
    app.update();
    app.world_mut().entity_mut(post).remove::<Pooled>();
    app.update();
    assert_eq!([post, arm].map(|part| gap(&app, camera, part)), [15.25, 16.25]);
}

#[test]
fn a_position_counts_again_once_the_parent_is_gone() {
    let (mut app, camera, post) = far_scene();
    app.update();
    app.world_mut().entity_mut(post).insert(ChildOf(camera));
    leap(&mut app, camera);
    app.world_mut().entity_mut(post).remove::<ChildOf>();
    app.update();
    assert_eq!(gap(&app, camera, post), -119.75);
}

#[test]
fn what_is_dropped_or_loses_its_position_stays_in_the_world_and_may_be_moved() {
    let (mut app, camera, post) = far_scene();
    let dropped = child_of(&mut app, post);
    let overlay = app.world_mut().spawn(Transform::default()).id();
    let label = child_of(&mut app, overlay);
    app.update();
    for child in [dropped, label] {
        app.world_mut().entity_mut(child).remove_parent_in_place();
    }
    app.world_mut().entity_mut(post).remove::<WorldPosition>();
    app.world_mut().get_mut::<Transform>(dropped).unwrap().translation.x += 2.0;
    leap(&mut app, camera);
    app.world_mut().entity_mut(dropped).insert(Disabled);
    leap(&mut app, camera);
    // The label was never in the world, so it stays in render space.
    assert_eq!([post, dropped, label].map(|it| gap(&app, camera, it)), [-249.75, -246.75, 1.0]);
}

#[test]
fn only_a_jump_has_the_meshes_in_view_queued_again() {
    let (mut app, camera, _) = far_scene();
    let meshes =
        [(); 2].map(|()| app.world_mut().spawn((Mesh3d::default(), ViewVisibility::HIDDEN)).id());
    app.world_mut().get_mut::<ViewVisibility>(meshes[0]).unwrap().set_visible();
    let ticks = |app: &App| {
        meshes.map(|mesh| app.world().entity(mesh).get_ref::<Mesh3d>().unwrap().last_changed())
    };
    app.update();
    let [seen, unseen] = ticks(&app);
    app.update();
    assert_eq!(ticks(&app), [seen, unseen]);
    leap(&mut app, camera);
    assert!(ticks(&app)[0] != seen && ticks(&app)[1] == unseen);
}

fn metres_east(app: &App, entity: Entity) -> f64 {
    let far = WorldPosition::from_metres(7_000_000_000_000, 0, 0).unwrap();
    (*app.world().get::<WorldPosition>(entity).unwrap() - far).x
}

#[test]
fn a_fly_camera_that_writes_its_transform_travels_and_hears_of_each_jump() {
    let (mut app, camera, post) = far_scene();
    app.update();
    let (mut jumps, mut shift) =
        (app.world().resource::<Messages<OriginJumped>>().get_cursor_current(), 0.0);
    for step in 1..=100 {
        app.world_mut().get_mut::<Transform>(camera).unwrap().translation.x += 7.0;
        app.update();
        assert_eq!(gap(&app, camera, post), 10.25 - 7.0 * step as f32);
        shift += jumps.read(app.world().resource()).map(|it| it.shift_metres.x).sum::<f64>();
    }
    assert_eq!((metres_east(&app, camera), metres_east(&app, post), shift), (700.0, 10.25, -665.0));
    let drawn = app.world().get::<Transform>(post).unwrap().translation;
    assert_eq!(
        Some(&app.world().resource::<RenderOrigin>().to_world(drawn)),
        app.world().get(post)
    );
}

#[test]
fn a_new_position_wins_over_a_translation_and_one_that_is_not_finite_is_undone() {
    let (mut app, camera, post) = far_scene();
    app.update();
    *app.world_mut().get_mut::<WorldPosition>(post).unwrap() -= Vec3::X;
    for x in [50.0, f32::NAN] {
        app.world_mut().entity_mut(post).insert(Transform::from_xyz(x, 0.0, 0.0));
        app.update();
        assert_eq!((gap(&app, camera, post), metres_east(&app, post)), (9.25, 9.25));
    }
}

#[cfg(feature = "rewind_rapier")]
#[test]
fn a_rapier_ball_falls_freely_wherever_the_origin_jumps_among_its_systems() {
    use bevy_rapier3d::prelude::*;
    let [sync, step, write] =
        [PhysicsSet::SyncBackend, PhysicsSet::StepSimulation, PhysicsSet::Writeback];
    let own = || FixedPointSystems;
    for order in [own().before(sync.clone()), own().after(sync).before(step), own().after(write)] {
        let (mut app, camera, post) = far_scene();
        app.add_plugins(RapierPhysicsPlugin::<NoUserData>::default())
            .init_resource::<Time>()
            .insert_resource(TimestepMode::Fixed { dt: 0.02, substeps: 1 })
            .configure_sets(PostUpdate, order)
            .update();
        app.world_mut().entity_mut(post).insert((RigidBody::Dynamic, Collider::ball(0.5)));
        for _ in 0..250 {
            *app.world_mut().get_mut::<WorldPosition>(camera).unwrap() += Vec3::X * 2.0;
            app.update();
        }
        let fallen = -(*app.world().get::<WorldPosition>(post).unwrap() - WorldPosition::ZERO).y;
        assert!((fallen - 122.6).abs() < 1.5, "{fallen}");
        assert!((metres_east(&app, post) - 10.25).abs() < 1e-3);
    }
}
