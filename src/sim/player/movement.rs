//! How the player and echoes look round, walk, sprint and jump, with a kinematic character controller.

use std::f32::consts::TAU;

use bevy::prelude::*;
use serde::Serialize;

use crate::frame::{MAX_PITCH, TICK_SECONDS, TURN_STEPS};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::{
    Body, Buttons, Carried, GRAVITY, Health, Level, Physics, Rotation, Shape, Steering, sorted,
};
use crate::world::Group;

/// In metres a second.
const WALK: f32 = 4.2;
const SPRINT: f32 = 7.0;
const JUMP: f32 = 5.4;
/// The share of the way to the wanted velocity that one tick covers.
const GRIP: f32 = 0.25;

/// The player of now, and not an echo. Of all with [`Player`], it has the highest id.
#[derive(Component, Clone, Serialize)]
pub struct Live;

/// One who goes by [`Steering`]: the player, or an echo.
#[derive(Component, Clone, Default, Serialize)]
pub struct Player {
    pub yaw: u16,
    pub pitch: i16,
    pub(super) velocity: Vec3,
    pub(super) is_grounded: bool,
    /// In metres a second, in place of walking or sprinting.
    pub forced_speed: Option<f32>,
    /// The share of that which mud or a load takes.
    pub hindrance: f32,
    /// A place, and the metres from it that they cannot go beyond.
    pub tether: Option<(WorldPosition, f32)>,
    pub travels: u32,
    /// Set until the crates that come with an arrival are stacked.
    pub has_arrived: bool,
}

impl Player {
    /// One that the physics has not met.
    pub fn body() -> Body {
        Body::new(Shape::Person(Group::Player), Rotation::IDENTITY)
    }

    /// Of a hose or a cart.
    pub fn let_go(&mut self) {
        self.tether = None;
    }

    /// Radians right of north, and up.
    pub(super) fn look(&self) -> Vec2 {
        vec2(self.yaw.into(), self.pitch.into()) * (TAU / TURN_STEPS)
    }

    pub fn gaze(&self) -> Vec3 {
        self.heading() * Rotation::from_rotation_x(self.look().y) * Vec3::NEG_Z
    }

    pub fn heading(&self) -> Rotation {
        Rotation::from_rotation_y(-self.look().x)
    }
}

pub(super) fn look_and_move(
    level: Res<Level>,
    mut physics: ResMut<Physics>,
    mut players: Query<(&RewindId, &mut WorldPosition, &mut Player, (&Steering, &Health, &Body))>,
    carried: Query<(&Carried, &Body)>,
) {
    for (id, mut feet, mut player, (input, health, body)) in sorted(&mut players, |row| *row.0) {
        steer(&mut player, *feet, input, health);
        let load = carried.iter().find(|(by, _)| by.0 == *id).map(|(_, load)| load);
        let (movement, is_grounded) =
            physics.walk(*feet, player.velocity * TICK_SECONDS, [Some(body), load]);
        *feet += movement;
        player.is_grounded = is_grounded;
        // The last word is the land's, whatever a scenario's filters or a crush of props may do.
        let ground = level.store.ground(*feet);
        if (*feet - ground).y < -0.1 {
            (*feet, player.is_grounded) = (ground + Vec3::Y * 0.05, true);
        }
        physics.lead(body, *feet);
    }
}

/// Turns them, and gives them the velocity that they try for.
fn steer(player: &mut Player, feet: WorldPosition, input: &Steering, health: &Health) {
    player.yaw = player.yaw.wrapping_add_signed(input.turn);
    player.pitch = player.pitch.saturating_add(input.pitch).clamp(-MAX_PITCH, MAX_PITCH);

    let own_speed = if input.buttons.has(Buttons::SPRINT) { SPRINT } else { WALK };
    let speed = if health.0 == 0 { 0.0 } else { player.forced_speed.unwrap_or(own_speed) };
    let speed = speed * (1.0 - player.hindrance);
    let stick =
        (vec3(input.right.into(), 0.0, -f32::from(input.forward)) / 127.0).clamp_length_max(1.0);
    let mut flat = player.velocity.with_y(0.0).lerp(player.heading() * stick * speed, GRIP);
    if stick == Vec3::ZERO && flat.length() < 0.01 {
        flat = Vec3::ZERO;
    }
    if let Some((place, metres)) = player.tether {
        let away = (feet - place).as_vec3().with_y(0.0);
        let (outward, allowed) =
            (away.normalize_or_zero(), ((metres - away.length()) / TICK_SECONDS).max(-2.0));
        flat -= outward * (flat.dot(outward) - allowed).max(0.0);
    }
    let rise = match player.is_grounded {
        true if input.buttons.has(Buttons::JUMP) && speed > 0.0 => JUMP,
        true if player.velocity.y <= 0.0 => -GRAVITY * TICK_SECONDS,
        _ => (player.velocity.y - GRAVITY * TICK_SECONDS).max(-40.0),
    };
    player.velocity = flat.with_y(rise);
}
