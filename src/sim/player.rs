use std::f32::consts::TAU;

use bevy::prelude::*;

use super::digest::Hasher;
use super::physics::{BodyHandle, GRAVITY, Physics};
use super::props::Prop;
use super::tools::FULL_TANK;
use super::wildfire::Wildfire;
use super::{
    Buttons, Clock, Command, Id, Setting, Switch, TICK_SECONDS, TURN_STEPS, TickInput, Tool,
};
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::world::{Atlas, ChunkKey, WORLD_METRES, ground_position};

pub const EYE_METRES: f32 = 1.65;
pub const FULL_HEALTH: u16 = 6000;
/// Just short of straight up.
pub const MOST_PITCH: i16 = 16_200;

/// In metres a second.
const WALK: f32 = 4.2;
const SPRINT: f32 = 7.0;
const DIGGING: f32 = 1.6;
const JUMP: f32 = 5.4;
/// The share of the way to the wanted velocity that one tick covers.
const GRIP: f32 = 0.25;
/// Ground hotter than this hurts. A line just lit by the torch is under it.
const BEARABLE_KELVIN: u16 = 400;

#[derive(Component, Clone, Default)]
pub(super) struct Player {
    pub yaw: u16,
    pub pitch: i16,
    velocity: Vec3,
    is_grounded: bool,
    pub tool: Tool,
    /// The ticks for which the tool has been in use.
    pub using: u32,
    /// Where the tool acts, from the feet.
    pub aim: Vec3,
    pub water: u16,
    pub health: u16,
    pub carried: Option<Id>,
    pub travels: u32,
    /// Set until the crates that come with an arrival are stacked.
    pub has_arrived: bool,
    pub body: Option<BodyHandle>,
}

/// The rotation of one who looks this many radians right of north and up.
pub fn facing(look: Vec2) -> Quat {
    Quat::from_rotation_y(-look.x) * Quat::from_rotation_x(look.y)
}

impl Player {
    fn look(&self) -> Vec2 {
        vec2(self.yaw.into(), self.pitch.into()) * (TAU / TURN_STEPS)
    }

    pub fn gaze(&self) -> Vec3 {
        facing(self.look()) * Vec3::NEG_Z
    }

    pub fn heading(&self) -> Quat {
        facing(self.look().with_y(0.0))
    }

    pub fn hash(&self, feet: WorldPosition) -> u64 {
        let small = [
            self.yaw,
            self.pitch as u16,
            self.is_grounded.into(),
            self.tool as u16,
            self.water,
            self.health,
        ];
        let counts = [self.using, self.carried.map_or(0, |id| id.0), self.travels];
        Hasher::default()
            .position(feet)
            .vector(self.velocity)
            .numbers(small.map(u64::from))
            .numbers(counts.map(u64::from))
            .finish()
    }
}

/// The middle of the nearest cell to `cell` in which a person can stand.
pub(super) fn standing_room(atlas: &Atlas, cell: Cell) -> WorldPosition {
    let is_free = |cell: &Cell| {
        let (key, index) = ChunkKey::locate(*cell);
        !atlas.chunk(key).is_blocked(index)
    };
    let cell = (0..20).find_map(|radius| cell.disc(radius).find(is_free)).unwrap_or(cell);
    atlas.ground(ground_position(cell) + vec3(0.5, 0.0, 0.5))
}

fn landing(atlas: &Atlas, cell: Cell) -> WorldPosition {
    let limit = |metres: i64| metres.clamp(-WORLD_METRES, WORLD_METRES);
    standing_room(atlas, Cell::new(limit(cell.x), limit(cell.z))) + Vec3::Y * 0.12
}

pub(super) fn spawn(mut commands: Commands, setting: Res<Setting>, mut clock: ResMut<Clock>) {
    let start = setting.scenario.start;
    let yaw = (start.facing.0 / 360.0 * f64::from(TURN_STEPS)).round() as i32 as u16;
    let player =
        Player { yaw, water: FULL_TANK, health: FULL_HEALTH, has_arrived: true, ..default() };
    commands.spawn((
        clock.next_id(),
        landing(&setting.atlas, setting.scenario.start_cell()),
        player,
    ));
}

pub(super) fn travel(
    input: Res<TickInput>,
    setting: Res<Setting>,
    player: Single<(&mut WorldPosition, &mut Player)>,
) {
    let goal =
        input.commands.iter().rev().find_map(|command| {
            if let Command::Travel(cell) = command { Some(*cell) } else { None }
        });
    if let Some(cell) = goal {
        let (mut feet, mut player) = player.into_inner();
        *feet = landing(&setting.atlas, cell);
        *player = Player {
            velocity: Vec3::ZERO,
            carried: None,
            body: None,
            has_arrived: true,
            travels: player.travels + 1,
            ..*player
        };
    }
}

pub(super) fn look_and_move(
    input: Res<TickInput>,
    setting: Res<Setting>,
    mut physics: ResMut<Physics>,
    player: Single<(&mut WorldPosition, &mut Player)>,
    props: Query<(&Id, &Prop)>,
) {
    let (mut feet, mut player) = player.into_inner();
    player.yaw = player.yaw.wrapping_add_signed(input.turn);
    player.pitch = player.pitch.saturating_add(input.pitch).clamp(-MOST_PITCH, MOST_PITCH);

    let speed = match input.buttons {
        _ if player.health == 0 => 0.0,
        buttons if buttons.has(Buttons::USE) && player.tool == Tool::Shovel => DIGGING,
        buttons if buttons.has(Buttons::SPRINT) => SPRINT,
        _ => WALK,
    };
    let stick =
        (vec3(input.right.into(), 0.0, -f32::from(input.forward)) / 127.0).clamp_length_max(1.0);
    let mut level = player.velocity.with_y(0.0).lerp(player.heading() * stick * speed, GRIP);
    if stick == Vec3::ZERO && level.length() < 0.01 {
        level = Vec3::ZERO;
    }
    let rise = match player.is_grounded {
        true if input.buttons.has(Buttons::JUMP) && speed > 0.0 => JUMP,
        true if player.velocity.y <= 0.0 => -GRAVITY * TICK_SECONDS,
        _ => (player.velocity.y - GRAVITY * TICK_SECONDS).max(-40.0),
    };
    player.velocity = level.with_y(rise);

    let carried =
        player.carried.and_then(|carried| props.iter().find(|(id, _)| **id == carried)?.1.body);
    let (movement, is_grounded) =
        physics.walk(*feet, player.velocity * TICK_SECONDS, [player.body, carried]);
    *feet += movement;
    player.is_grounded = is_grounded;
    // The last word is the land's, whatever a scenario's filters or a crush of props may do.
    let ground = setting.atlas.ground(*feet);
    if (*feet - ground).y < -0.1 {
        (*feet, player.is_grounded) = (ground + Vec3::Y * 0.05, true);
    }
    if let Some(body) = player.body {
        physics.lead(body, *feet);
    }
}

pub(super) fn feel_heat(
    setting: Res<Setting>,
    clock: Res<Clock>,
    fire: Res<Wildfire>,
    player: Single<(&WorldPosition, &mut Player)>,
) {
    let (feet, mut player) = player.into_inner();
    let is_mortal = setting.scenario.goal.is_some();
    if player.health > 0 || !is_mortal {
        let kelvin = if clock.switches.is_on(Switch::Fire) { fire.kelvin_around(*feet) } else { 0 };
        let health = match kelvin.saturating_sub(BEARABLE_KELVIN) / 16 {
            0 => (player.health + 4).min(FULL_HEALTH),
            harm => player.health.saturating_sub(harm),
        };
        player.health = if is_mortal { health } else { health.max(FULL_HEALTH / 4) };
    }
}
