//! However play is rewound and sought through, it ends exactly as a straight run of the same inputs does.

use backburn::rewind::*;
use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_rapier3d::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::add_rewind;
use crate::rules::{Action, Block, Hits};

#[derive(Clone, Debug)]
enum Move {
    /// An action, and the ticks that pass with it.
    Play(Action, u64),
    Rewind(u64),
    /// To this share of the recording, in percent.
    Seek(u64),
    TakeOver,
}

fn any_move() -> impl Strategy<Value = Move> {
    let throw = proptest::option::weighted(0.7, (-0.4f32..0.4, -0.15f32..0.25));
    // The last ids are the chains'.
    let remove = proptest::option::of(prop_oneof![2..402u32, 402..515u32]);
    let play = (throw, remove, 1..70u64).prop_map(|(aim, id, ticks)| {
        let throw = aim.map(|(x, y)| vec3(x, y, -1.0).normalize());
        Move::Play(Action { throw, remove: id.map(RewindId) }, ticks)
    });
    prop_oneof![8 => play, 2 => (1..90u64).prop_map(Move::Rewind), 2 => (0..=100u64).prop_map(Move::Seek), 1 => Just(Move::TakeOver)]
}

fn game(rewind: RewindPlugin<Action>) -> App {
    let mut app = App::new();
    add_rewind(app.add_plugins((MinimalPlugins, TransformPlugin)), rewind);
    app.insert_resource(TimeUpdateStrategy::FixedTimesteps(1)).update();
    app
}

fn timeline(app: &mut App) -> Mut<'_, Timeline> {
    app.world_mut().resource_mut()
}

fn make(app: &mut App, next: Move) {
    let length = timeline(app).length();
    match next {
        Move::Play(action, ticks) => {
            app.insert_resource(action);
            (0..ticks).for_each(|_| app.update());
        }
        Move::Rewind(ticks) => timeline(app).rewind(ticks),
        Move::Seek(percent) => timeline(app).seek(length * percent / 100),
        Move::TakeOver => timeline(app).cut(),
    }
    while timeline(app).is_seeking() {
        app.update();
    }
}

/// What a player would see, found without the plugin's hashes.
fn sight(app: &mut App) -> (u32, Vec<(RewindId, Transform)>) {
    let world = app.world_mut();
    let mut things = world.query::<(&RewindId, &Transform)>();
    let things = things.iter(world).sort::<&RewindId>().map(|(id, transform)| (*id, *transform));
    (world.resource::<Hits>().0, things.collect())
}

fn throw_and_wait(ticks: u64) -> Move {
    Move::Play(Action { throw: Some(vec3(0.03, 0.02, -1.0).normalize()), remove: None }, ticks)
}

proptest! {
    #![proptest_config(Config { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..default() })]
    #[test]
    fn any_mix_of_spawns_despawns_rewinds_and_seeks_matches_a_straight_run(moves in proptest::collection::vec(any_move(), 16)) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("play");
        let mut played = game(RewindPlugin::default().recording_to(&file));
        moves.into_iter().chain([Move::Seek(100)]).for_each(|next| make(&mut played, next));
        prop_assert_eq!(timeline(&mut played).divergence().cloned(), None);

        let mut straight = App::new();
        add_rewind(straight.add_plugins(MinimalPlugins), RewindPlugin::default());
        let ticks = verify(&mut straight, Recording::<Action>::open(&file).unwrap()).unwrap();
        prop_assert_eq!(ticks, timeline(&mut played).length());
        prop_assert!(sight(&mut played) == sight(&mut straight));
    }
}

#[test]
fn the_checks_find_nothing_and_running_each_tick_twice_changes_nothing() {
    let [mut plain, mut checked] = [game(default()), game(RewindPlugin::default().with_checks())];
    for app in [&mut plain, &mut checked] {
        make(app, throw_and_wait(40));
        make(app, Move::Play(Action { throw: None, remove: Some(RewindId(450)) }, 170));
    }
    assert_eq!(timeline(&mut checked).findings().next(), None);
    assert!(sight(&mut plain) == sight(&mut checked) && sight(&mut plain).0 > 0);
}

#[test]
fn a_link_that_comes_back_is_known_to_rapier_and_holds_its_chain() {
    let mut app = game(default());
    make(&mut app, Move::Play(default(), 5));
    make(&mut app, Move::Play(Action { throw: None, remove: Some(RewindId(405)) }, 20));
    make(&mut app, Move::Rewind(22));
    make(&mut app, Move::Play(default(), 120));
    let world = app.world_mut();
    let mut ids = world.query::<(Entity, &RewindId)>();
    let [link, below] = [405, 406].map(|id| ids.iter(world).find(|it| it.1.0 == id).unwrap().0);
    assert_eq!(world.get::<ImpulseJoint>(below).unwrap().parent, link);
    assert!(world.get::<Transform>(below).unwrap().translation.y > 8.0);
    assert_eq!(world.query::<&Block>().iter(world).len(), 500);
    let bodies = world.query::<&RapierRigidBodySet>().single(world).unwrap();
    assert_eq!(bodies.rigid_body_entity(bodies.entity2body()[&link]), Some(link));
    assert!(bodies.bodies.iter().filter(|(_, body)| body.is_sleeping()).count() >= 400);
}

#[test]
fn child_colliders_multibodies_and_colliding_entities_come_back_too() {
    let mut app = game(RewindPlugin::default().paused());
    let world = app.world_mut();
    let at = |y: f32| Transform::from_xyz(15.0, y, 0.0);
    let touching = (ActiveEvents::COLLISION_EVENTS, CollidingEntities::default());
    let ball = (RigidBody::Dynamic, Collider::ball(0.5), Block { is_chained: false });
    // As in a glTF scene, a plain node stands between the body and one of its colliders.
    let node = (Transform::from_xyz(0.4, 0.4, 0.0), children![Collider::ball(0.2)]);
    let base = world.spawn((ball.clone(), at(0.5), touching)).with_child(node).id();
    let hinge = RevoluteJointBuilder::new(Vec3::Z).local_anchor2(Vec3::NEG_Y * 1.5);
    let arm = world
        .spawn((ball, at(2.0), MultibodyJoint::new(base, TypedJoint::RevoluteJoint(hinge.build()))))
        .id();
    let ids = [arm, base].map(|entity| *world.get::<RewindId>(entity).unwrap());
    timeline(&mut app).is_paused = false;
    make(&mut app, Move::Play(default(), 50));
    ids.into_iter()
        .for_each(|id| make(&mut app, Move::Play(Action { throw: None, remove: Some(id) }, 5)));
    let end = sight(&mut app);
    make(&mut app, Move::Seek(50));
    let world = app.world_mut();
    assert_eq!(world.query::<&CollidingEntities>().single(world).unwrap().len(), 1);
    make(&mut app, Move::Play(default(), 30));
    assert_eq!(timeline(&mut app).divergence(), None);
    assert!(sight(&mut app) == end);
}

fn count_bodies(app: &mut App) -> usize {
    let world = app.world_mut();
    world.query::<&RapierRigidBodySet>().single(world).unwrap().bodies.len()
}

#[test]
fn a_body_that_comes_back_disabled_is_there_once_and_one_despawned_in_a_pause_is_gone() {
    let mut app = game(default());
    let script = |mut commands: Commands,
                  timeline: Res<Timeline>,
                  all: Query<(Entity, &RewindId), Allow<Disabled>>| {
        for (entity, _) in all.iter().filter(|(_, id)| id.0 == 400) {
            match timeline.tick() {
                20 => _ = commands.entity(entity).insert(Disabled),
                40 => _ = commands.entity(entity).remove::<Disabled>(),
                50 => commands.entity(entity).despawn(),
                _ => {}
            }
        }
    };
    make(app.add_systems(RewindUpdate, script), Move::Play(default(), 60));
    make(&mut app, Move::Seek(55));
    make(&mut app, Move::Play(default(), 25));
    assert_eq!((count_bodies(&mut app), timeline(&mut app).divergence()), (509, None));

    timeline(&mut app).is_paused = true;
    let world = app.world_mut();
    let block = world.query_filtered::<Entity, With<Block>>().iter(world).next().unwrap();
    world.despawn(block);
    make(&mut app, Move::Play(default(), 5));
    assert_eq!(count_bodies(&mut app), 508);
}

#[test]
fn two_characters_push_one_box_alike_in_either_order() {
    let mut app = game(RewindPlugin::default().paused().with_checks());
    let at = |x: f32, z: f32| Transform::from_xyz(x, 0.6, z);
    let pushed = app
        .world_mut()
        .spawn((RigidBody::Dynamic, Collider::cuboid(0.5, 0.5, 1.5), at(16.0, 0.0)))
        .id();
    for z in [-0.7, 0.9] {
        let character = KinematicCharacterController { custom_mass: Some(50.0), ..default() };
        app.world_mut().spawn((
            RigidBody::KinematicPositionBased,
            Collider::ball(0.4),
            character,
            at(14.8, z),
        ));
    }
    let walk = |mut all: Query<&mut KinematicCharacterController>| {
        all.iter_mut().for_each(|mut it| it.translation = Some(Vec3::X * 0.05));
    };
    timeline(&mut app).is_paused = false;
    make(app.add_systems(RewindUpdate, walk), Move::Play(default(), 40));
    assert!(app.world().get::<Transform>(pushed).unwrap().translation.x > 16.2);
    assert_eq!(timeline(&mut app).findings().next(), None);
}
