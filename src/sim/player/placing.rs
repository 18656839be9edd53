//! Setting the player down, at the start and after travel.

use bevy::prelude::*;

use super::movement::{Live, Player};
use super::settings::PlayerSettings;
use crate::fire::Cell;
use crate::frame::{FULL_HEALTH, Reserves, TURN_STEPS};
use crate::position::WorldPosition;
use crate::rewind::RewindId;
use crate::sim::{
    Body, Carried, Command, GroundAnchor, Health, HeatTolerance, Level, Physics, PhysicsFocus,
    StatePart, Steering, TickInput,
};
use crate::world::{ChunkKey, ChunkStore, Thing, WORLD_METRES, cell_corner, cell_middle};

/// The middle of the nearest cell to `cell` in which a person can stand.
pub fn standing_room(store: &ChunkStore, cell: Cell) -> WorldPosition {
    let is_free = |cell: &Cell| {
        let (key, index) = ChunkKey::locate(*cell);
        !store.chunk(key).is_blocked(index)
    };
    let cell = (0..20).find_map(|radius| cell.disc(radius).find(is_free)).unwrap_or(cell);
    store.ground(cell_middle(cell))
}

/// A place from which a wood can be seen, and not only the inside of a tree.
fn clearing_near(store: &ChunkStore, cell: Cell) -> Option<Cell> {
    const CLEAR_METRES: f32 = 4.5;
    let is_clear = |cell: &Cell| {
        let (key, index) = ChunkKey::locate(*cell);
        let is_near = |thing: &Thing| {
            thing.kind.is_tree() && thing.centre().distance(cell_corner(index)) < CLEAR_METRES
        };
        !store.chunk(key).things.iter().any(is_near)
    };
    (0..12).find_map(|radius| cell.disc(radius).find(is_clear))
}

fn landing(store: &ChunkStore, cell: Cell) -> WorldPosition {
    let limit = |metres: i64| metres.clamp(-WORLD_METRES, WORLD_METRES);
    let cell = Cell::new(limit(cell.x), limit(cell.z));
    let clearing = store.blueprint().landscape.as_ref().and_then(|_| clearing_near(store, cell));
    standing_room(store, clearing.unwrap_or(cell)) + Vec3::Y * 0.12
}

pub(super) fn spawn_player(
    mut commands: Commands,
    level: Res<Level>,
    settings: Res<PlayerSettings>,
) {
    let (store, start) = (&level.store, settings.start);
    let yaw = (start.facing.0 / 360.0 * f64::from(TURN_STEPS)).round() as i32 as u16;
    let tolerance = HeatTolerance {
        // A line just lit by the torch is under this.
        bearable_kelvin: 400,
        kelvin_per_point: 16,
        max_harm: u16::MAX,
        recovery: 4,
        // Only an objective makes the player mortal.
        least_health: FULL_HEALTH / 4,
        most_health: FULL_HEALTH,
    };
    commands.spawn((
        StatePart::Player.entity_at(landing(store, start.cell())),
        // A level that does without the home village starts with only the props that it places.
        Player { yaw, has_arrived: store.blueprint().has_home(), ..default() },
        (Health(FULL_HEALTH), tolerance, Player::body(), PhysicsFocus, GroundAnchor),
        (Live, Steering::default()),
    ));
}

pub(super) fn travel(
    mut commands: Commands,
    input: Res<TickInput>,
    level: Res<Level>,
    mut physics: ResMut<Physics>,
    mut reserves: ResMut<Reserves>,
    player: Single<(&RewindId, &mut WorldPosition, &mut Player, &mut Body), With<Live>>,
    carried: Query<(Entity, &Carried)>,
) {
    let destination = input.commands.iter().rev().find_map(|command| match command {
        Command::Travel(cell) => Some(cell),
        Command::DropIn(cell) => {
            reserves.drop_ins = reserves.drop_ins.checked_sub(1)?;
            Some(cell)
        }
        _ => None,
    });
    let Some(cell) = destination else { return };
    let (id, mut feet, mut player, mut body) = player.into_inner();
    physics.remove(&mut body);
    *feet = landing(&level.store, *cell);
    (player.velocity, player.has_arrived) = (Vec3::ZERO, !level.is_landscape());
    player.travels += 1;
    player.let_go();
    for (entity, _) in carried.iter().filter(|(_, by)| by.0 == *id) {
        commands.entity(entity).remove::<Carried>();
    }
}
