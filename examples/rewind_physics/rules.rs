//! The game's state and its tick, written as for any Rapier game.

use backburn::rewind::RewindId;
use backburn::rng::{RngSeed, Stream};
use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;
use bevy_rapier3d::prelude::*;
use serde::{Deserialize, Serialize};

pub const EYE: Vec3 = vec3(0.0, 7.0, 30.0);
pub const FLOOR_SIZE: Vec3 = vec3(44.0, 1.0, 24.0);
pub const BLOCK_METRES: f32 = 0.8;
pub const BALL_RADIUS_METRES: f32 = 0.7;
const THROW_METRES_PER_SECOND: f32 = 45.0;
const BALL_SECONDS: f32 = 3.0;

/// What the player does in one tick.
#[derive(Resource, Clone, Debug, Default, Serialize, Deserialize)]
pub struct Action {
    /// The direction in which to throw a ball.
    pub throw: Option<Vec3>,
    pub remove: Option<RewindId>,
}

#[derive(Component, Clone, Serialize)]
pub struct Block {
    pub is_chained: bool,
}

#[derive(Component, Clone, Serialize)]
pub struct Ball {
    seconds_left: f32,
}

/// How often a ball has struck something.
#[derive(Resource, Clone, Default, Serialize)]
pub struct Hits(pub u32);

pub fn plugin(tick: impl ScheduleLabel + Clone) -> impl Plugin {
    move |app: &mut App| {
        app.insert_resource(RngSeed(7))
            .init_resource::<Hits>()
            .add_systems(Startup, build)
            .add_systems(tick.clone(), (count_hits, throw, clear_away).chain());
    }
}

fn build(mut commands: Commands) {
    let (floor, half) = (FLOOR_SIZE / 2.0, BLOCK_METRES / 2.0);
    commands.spawn((
        Collider::cuboid(floor.x, floor.y, floor.z),
        Transform::from_xyz(0.0, -floor.y, 0.0),
    ));
    let block = |at: Vec3, is_chained: bool| {
        let shape = Collider::cuboid(half, half, half);
        (Block { is_chained }, RigidBody::Dynamic, shape, Transform::from_translation(at))
    };
    for (column, row, level) in (0..400u16).map(|n| (n % 20, n / 20 % 4, n / 80)) {
        let at = vec3(f32::from(column) - 9.5, 0.0, f32::from(row) - 2.0) * 1.2;
        commands.spawn(block(at.with_y(half + f32::from(level) * BLOCK_METRES), false));
    }
    for chain in 0..10u8 {
        let top = vec3((f32::from(chain) - 4.5) * 2.4, 12.5, 5.0);
        let mut above = commands.spawn((RigidBody::Fixed, Transform::from_translation(top))).id();
        for link in 1..=10u8 {
            let joint = SphericalJointBuilder::new()
                .local_anchor1(Vec3::NEG_Y * 0.5)
                .local_anchor2(Vec3::Y * 0.5);
            let at = top + Vec3::NEG_Y * f32::from(link);
            above = commands.spawn((block(at, true), ImpulseJoint::new(above, joint))).id();
        }
    }
}

fn count_hits(mut collisions: MessageReader<CollisionEvent>, mut hits: ResMut<Hits>) {
    hits.0 +=
        collisions.read().filter(|it| matches!(it, CollisionEvent::Started(..))).count() as u32;
}

fn throw(mut commands: Commands, action: Res<Action>, seed: Res<RngSeed>, time: Res<Time>) {
    let Some(direction) = action.throw else { return };
    // The stream is keyed by the tick's time, so the generator has no state to rewind.
    let mut rng = seed.rng(Stream::named("spin").with(time.elapsed().as_micros() as u64));
    let spin = Vec3::from([(); 3].map(|()| rng.between(-8.0, 8.0)));
    commands.spawn((
        (Ball { seconds_left: BALL_SECONDS }, Transform::from_translation(EYE + direction * 3.0)),
        (
            RigidBody::Dynamic,
            Collider::ball(BALL_RADIUS_METRES),
            ColliderMassProperties::Density(8.0),
        ),
        (Velocity { linear: direction * THROW_METRES_PER_SECOND, angular: spin }, Ccd::enabled()),
        ActiveEvents::COLLISION_EVENTS,
    ));
}

/// Despawns old balls, all that has fallen off the floor, and the box that the player chose.
fn clear_away(
    mut commands: Commands,
    action: Res<Action>,
    time: Res<Time>,
    mut things: Query<
        (Entity, &RewindId, &Transform, Option<&mut Ball>),
        Or<(With<Block>, With<Ball>)>,
    >,
) {
    for (entity, id, transform, ball) in &mut things {
        let is_old = ball.is_some_and(|mut ball| {
            ball.seconds_left -= time.delta_secs();
            ball.seconds_left <= 0.0
        });
        if is_old || transform.translation.y < -10.0 || action.remove == Some(*id) {
            commands.entity(entity).despawn();
        }
    }
}
