//! A handcart with a barrel of water. Its two wheels roll and never skid, so it trails as a cart does.
//!
//! It is a body in the physics only while it is parked.

use bevy::prelude::*;
use serde::Serialize;

use super::physics::Felled;
use super::soil::Soil;
use super::wells::has_water_at;
use super::{
    Body, GRAVITY, Level, NextFrame, Physics, Player, Pose, PublishApp, Rotation, Scale, Shape,
    TickSystems, sorted,
};
use crate::frame::{ActorKind, HALF_TRACK_METRES, Imprint, TICK_SECONDS, WHEEL_METRES};
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, RewindId};
use crate::world::ChunkStore;

/// From the axle to the handles, for a cart of the usual size.
const SHAFT_METRES: f32 = 2.1;
const PARKED: Shape = Shape::Fixed(vec3(0.6, 0.45, 0.7));
const SINKING_METRES: f32 = 0.14;
/// What slows it, as the slope that would just keep it rolling: on its legs, and in mud.
const RESISTANCE: [f32; 2] = [0.22, 0.7];
/// In the ticks of spraying that a tank counts: four tanks.
const FULL_BARREL: u16 = 6000;
/// The share of the player's speed that pulling it takes: on firm ground, and fully sunk.
const HINDRANCE: [f32; 2] = [0.25, 0.75];

/// Its entity is at the middle of its axle. Its body has a shape only while it is parked.
#[derive(Component, Clone, Serialize)]
pub(super) struct Cart {
    pub holder: Option<RewindId>,
    pub water: u16,
    metres_per_second: f32,
    rolled_metres: f32,
    /// From 0 to 1.
    sunk: f32,
}

impl Cart {
    /// Keeps its handles in the holder's hands, which are `ahead_metres` past them.
    fn follow(&mut self, ahead_metres: f32) {
        self.metres_per_second = (ahead_metres / TICK_SECONDS).clamp(-5.0, 7.0);
    }

    fn coast(&mut self, rise: f32) {
        let speed = self.metres_per_second - GRAVITY * rise * TICK_SECONDS;
        let braking = GRAVITY * RESISTANCE[0].lerp(RESISTANCE[1], self.sunk) * TICK_SECONDS;
        self.metres_per_second =
            ((speed.abs() - braking).max(0.0) * speed.signum()).clamp(-7.0, 7.0);
    }

    /// Leaves ruts, and sinks as far as its wheels are in mud.
    fn tread(&mut self, soil: &mut Soil, wheels: [WorldPosition; 2], heading: Vec2) {
        let mired = wheels.iter().map(|wheel| f32::from(soil.is_mud(*wheel))).sum::<f32>() / 2.0;
        wheels.into_iter().for_each(|wheel| soil.tread(wheel, Imprint::Wheel, heading));
        self.sunk += (mired - self.sunk).clamp(-2.0 * TICK_SECONDS, TICK_SECONDS);
    }
}

/// The ground as a cart of one width feels it.
struct Wheelbase<'a> {
    store: &'a ChunkStore,
    half_track_metres: f32,
}

impl Wheelbase<'_> {
    /// Half a track ahead of `at`, and half a track behind.
    fn either_side(&self, at: WorldPosition, way: Vec2) -> [WorldPosition; 2] {
        [1.0, -1.0].map(|sign| at + (way * sign * self.half_track_metres).extend(0.0).xzy())
    }

    fn rise(&self, at: WorldPosition, way: Vec2) -> f32 {
        let [front, back] = self.either_side(at, way).map(|place| self.store.ground(place));
        (front - back).y as f32 / (2.0 * self.half_track_metres)
    }

    /// Sagging, its handles are off the ground.
    fn rotation(&self, at: WorldPosition, heading: Vec2, is_held: bool) -> Rotation {
        let forward = heading.extend(self.rise(at, heading) + 0.14 * f32::from(is_held)).xzy();
        let right = heading.perp().extend(self.rise(at, heading.perp())).xzy();
        let (back, up) = (-forward.normalize(), right.cross(forward).normalize());
        Rotation::from_axes(up.cross(back), up, back)
    }
}

pub(super) fn plugin(app: &mut App) {
    app.rewind_component::<Cart>()
        .add_systems(FixedUpdate, roll.in_set(TickSystems::Carts))
        .publish(publish);
}

fn publish(mut frame: ResMut<NextFrame>, carts: Query<(Pose, &Cart)>) {
    for (pose, &Cart { rolled_metres, .. }) in &carts {
        frame.actors.push(pose.actor(ActorKind::Cart { rolled_metres }));
    }
}

pub(super) fn build(entity: &mut EntityCommands, rotation: Rotation) {
    let cart = Cart {
        holder: None,
        water: FULL_BARREL,
        metres_per_second: 0.0,
        rolled_metres: 0.0,
        sunk: 0.0,
    };
    let unsettled = Body::thrown(rotation, Vec3::ZERO, Vec3::ZERO);
    entity.insert((unsettled, cart));
}

pub(super) fn handles(axle: WorldPosition, body: &Body, scale: Option<&Scale>) -> WorldPosition {
    axle + body.rotation * Vec3::NEG_Z * (SHAFT_METRES * Scale::factor(scale))
}

fn roll(
    level: Res<Level>,
    felled: Res<Felled>,
    mut soil: ResMut<Soil>,
    mut physics: ResMut<Physics>,
    mut players: Query<(&RewindId, &WorldPosition, &mut Player)>,
    mut carts: Populated<
        (&RewindId, Option<&Scale>, &mut WorldPosition, &mut Body, &mut Cart),
        Without<Player>,
    >,
) {
    let store = &*level.store;
    let moving =
        carts.iter_mut().filter(|(.., body, cart)| cart.holder.is_some() || body.shape.is_none());
    for (_, scale, mut axle, mut body, mut cart) in sorted(moving, |row| *row.0) {
        let size = Scale::factor(scale);
        let shaft = SHAFT_METRES * size;
        let wheelbase = Wheelbase { store, half_track_metres: HALF_TRACK_METRES * size };
        let holder = players.iter_mut().find(|(id, ..)| Some(**id) == cart.holder);
        let holder = holder
            .map(|(_, feet, player)| ((*feet - *axle).as_vec3().xz(), player))
            .filter(|(to_player, _)| to_player.length() < shaft.max(SHAFT_METRES) * 2.5);
        let is_held = holder.is_some();
        cart.holder.take_if(|_| !is_held);
        let mut heading = (body.rotation * Vec3::NEG_Z).xz().normalize_or(Vec2::X);
        if let Some((to_player, _)) = holder {
            heading = heading.rotate_towards(to_player.normalize_or(heading), 4.0 * TICK_SECONDS);
            cart.follow(to_player.dot(heading) - shaft);
        } else {
            cart.coast(wheelbase.rise(*axle, heading));
        }
        let next = *axle + (heading * cart.metres_per_second * TICK_SECONDS).extend(0.0).xzy();
        let is_free = !felled.blocks(store, next) || felled.blocks(store, *axle);
        let next = if is_free { next } else { *axle };
        cart.metres_per_second *= f32::from(is_free);
        cart.rolled_metres += cart.metres_per_second * TICK_SECONDS;

        cart.tread(&mut soil, wheelbase.either_side(next, heading.perp()), heading);
        let height = WHEEL_METRES * size - cart.sunk * SINKING_METRES * size;
        *axle = store.ground(next) + Vec3::Y * height;
        body.rotation = wheelbase.rotation(next, heading, is_held);
        physics.remove(&mut body);
        body.shape = (!is_held && cart.metres_per_second == 0.0).then(|| PARKED.scaled(size));

        if let Some((_, mut player)) = holder {
            player.hindrance = player.hindrance.max(HINDRANCE[0].lerp(HINDRANCE[1], cart.sunk));
            player.tether = Some((*axle, shaft + 0.5));
        }
        if has_water_at(store, next) {
            cart.water = FULL_BARREL;
        }
    }
}
