//! People who go about their evening until fire comes near, and then run for the square.

use std::sync::Arc;

use bevy::prelude::*;

use super::digest::Hasher;
use super::path::Grid;
use super::physics::{BodyHandle, Physics};
use super::player::standing_room;
use super::wildfire::Wildfire;
use super::{Burn, BurnMap, Clock, Id, Mood, Setting, Switch, TICK_SECONDS};
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::rng::{HashRng, Stream};
use crate::world::{Atlas, ChunkKey, HOME, chunks_around, ground_position};

/// They know the ground this many chunks each way from the square.
const KNOWN_CHUNKS: i64 = 2;
const ALARM_METRES: i64 = 22;
const TICKS_PER_THOUGHT: u64 = 30;
/// In metres a second.
const STROLL: f32 = 1.1;
const RUN: f32 = 3.6;
const BEARABLE_KELVIN: u16 = 250;
/// The ticks of such heat that kill.
const ENDURANCE: u16 = 240;

#[derive(Component, Clone, Default)]
pub(super) struct Villager {
    pub mood: Mood,
    /// The turning points still to reach, last first.
    route: Vec<IVec2>,
    /// A unit vector along x and z.
    pub heading: Vec2,
    burns: u16,
    pub body: Option<BodyHandle>,
}

impl Villager {
    pub fn is_alive(&self) -> bool {
        self.mood != Mood::Dead
    }

    pub fn hash(&self, hasher: Hasher, feet: WorldPosition) -> Hasher {
        let route = self.route.iter().flat_map(|corner| corner.to_array().map(|n| n as u64));
        hasher.position(feet).numbers([self.mood as u64, self.burns.into()]).numbers(route)
    }
}

/// Where one can walk in and round the home village, before any fire.
#[derive(Resource)]
pub(super) struct Lanes(Grid);

fn grid_corner() -> Cell {
    ChunkKey { x: HOME.square.x - KNOWN_CHUNKS, z: HOME.square.z - KNOWN_CHUNKS }.cell(0)
}

fn to_grid(cell: Cell) -> IVec2 {
    ivec2((cell.x - grid_corner().x) as i32, (cell.z - grid_corner().z) as i32)
}

fn from_grid(at: IVec2) -> Cell {
    grid_corner().offset(at.x.into(), at.y.into())
}

impl Lanes {
    pub fn new(atlas: &Arc<Atlas>) -> Self {
        let mut grid = Grid::new((2 * KNOWN_CHUNKS as i32 + 1) * 32, |_| false);
        for key in chunks_around(HOME.square, KNOWN_CHUNKS) {
            let chunk = atlas.chunk(key);
            key.cells()
                .enumerate()
                .for_each(|(index, cell)| grid.set(to_grid(cell), !chunk.is_blocked(index)));
        }
        Self(grid)
    }

    /// The lanes with all that is alight closed, and a berth of `margin` cells round it.
    fn closed_by(&self, map: &BurnMap, margin: i64) -> Grid {
        let mut grid = self.0.clone();
        for cell in burning_cells(map, HOME.square, KNOWN_CHUNKS).flat_map(|cell| cell.disc(margin))
        {
            grid.set(to_grid(cell), false);
        }
        grid
    }
}

fn burning_cells(map: &BurnMap, centre: ChunkKey, radius: i64) -> impl Iterator<Item = Cell> {
    let patches = chunks_around(centre, radius).filter_map(|key| Some((key, map.patch(key)?)));
    patches.flat_map(|(key, patch)| {
        (0..patch.len())
            .filter(|cell| Burn(patch[*cell]).is_burning())
            .map(move |cell| key.cell(cell))
    })
}

/// Somewhere to be: a lane, or the fields between the houses and the road.
fn haunt(rng: &mut HashRng) -> Cell {
    let (lane, along) = (if rng.chance(1, 2) { 16 } else { -16 }, rng.range(-46..46));
    match rng.below(4) {
        0 => HOME.centre().offset(along, rng.range(-68..-52)),
        1 => HOME.centre().offset(along, lane),
        _ => HOME.centre().offset(lane, along),
    }
}

pub(super) fn spawn(mut commands: Commands, setting: Res<Setting>, mut clock: ResMut<Clock>) {
    let mut rng = HashRng::new(setting.atlas.seed(), Stream::named("villagers"));
    for _ in 0..setting.scenario.villagers.0 as u32 {
        let villager = Villager { heading: Vec2::Y, ..default() };
        commands.spawn((clock.next_id(), standing_room(&setting.atlas, haunt(&mut rng)), villager));
    }
}

pub(super) fn decide(
    (setting, clock, fire, lanes): (Res<Setting>, Res<Clock>, Res<Wildfire>, Res<Lanes>),
    mut villagers: Query<(&Id, &WorldPosition, &mut Villager)>,
) {
    // They think in turns, which spreads the cost. None depends on another, so order is free.
    let thinking = villagers
        .iter_mut()
        .filter(|(id, ..)| (clock.tick + u64::from(id.0) * 3).is_multiple_of(TICKS_PER_THOUGHT));
    for (id, feet, mut villager) in thinking {
        let here = Cell::containing(*feet);
        let mut rng = HashRng::new(
            setting.atlas.seed(),
            Stream::named("errands").with(id.0.into()).with(clock.tick),
        );
        let fire_within = |metres: i64| {
            let is_near =
                |cell: Cell| (cell.x - here.x).pow(2) + (cell.z - here.z).pow(2) < metres * metres;
            burning_cells(&fire.map, ChunkKey::locate(here).0, 1).any(is_near)
        };
        match villager.mood {
            Mood::AtEase if fire_within(ALARM_METRES) => {
                *villager = Villager { mood: Mood::Fleeing, route: Vec::new(), ..*villager }
            }
            Mood::AtEase if villager.route.is_empty() && rng.chance(1, 8) => {
                villager.route = lanes
                    .0
                    .path(to_grid(here), to_grid(haunt(&mut rng)))
                    .map(|(route, _)| route)
                    .unwrap_or_default();
            }
            Mood::Safe if fire_within(4) => villager.mood = Mood::Fleeing,
            _ => {}
        }
        if villager.mood == Mood::Fleeing
            && (villager.route.is_empty() || is_cut_off(&fire.map, to_grid(here), &villager.route))
        {
            let refuge = to_grid(HOME.centre().offset(rng.range(-6..7), rng.range(0..8)));
            // A wide berth if there is one, then a narrow one, and last a dash through the flames.
            let path = [2, 0]
                .into_iter()
                .find_map(|margin| lanes.closed_by(&fire.map, margin).path(to_grid(here), refuge));
            villager.route = path
                .or_else(|| lanes.0.path(to_grid(here), refuge))
                .map(|(route, _)| route)
                .unwrap_or_default();
        }
    }
}

fn is_cut_off(map: &BurnMap, mut at: IVec2, route: &[IVec2]) -> bool {
    route.iter().rev().any(|corner| {
        while at != *corner && !map.at(from_grid(at)).is_burning() {
            at += (corner - at).signum();
        }
        at != *corner
    })
}

pub(super) fn walk(
    setting: Res<Setting>,
    mut physics: ResMut<Physics>,
    mut villagers: Query<(&Id, &mut WorldPosition, &mut Villager)>,
) {
    for (_, mut feet, mut villager) in villagers.iter_mut().sort::<&Id>() {
        let Some(&corner) = villager.route.last() else { continue };
        let stride = TICK_SECONDS * if villager.mood == Mood::Fleeing { RUN } else { STROLL };
        let ahead = (ground_position(from_grid(corner)) - *feet).as_vec3().xz() + 0.5;
        if ahead.length() <= stride {
            villager.route.pop();
            if villager.route.is_empty() && villager.mood == Mood::Fleeing {
                villager.mood = Mood::Safe;
            }
        }
        villager.heading = ahead.normalize_or(villager.heading);
        *feet = setting.atlas.ground(*feet + ahead.clamp_length_max(stride).extend(0.0).xzy());
        villager.body.inspect(|body| physics.lead(*body, *feet));
    }
}

pub(super) fn feel_heat(
    clock: Res<Clock>,
    fire: Res<Wildfire>,
    mut villagers: Query<(&WorldPosition, &mut Villager)>,
) {
    for (feet, mut villager) in villagers
        .iter_mut()
        .filter(|(_, villager)| villager.is_alive() && clock.switches.is_on(Switch::Fire))
    {
        villager.burns += u16::from(fire.kelvin_around(*feet) > BEARABLE_KELVIN);
        if villager.burns >= ENDURANCE {
            *villager = Villager { mood: Mood::Dead, route: Vec::new(), ..*villager };
        }
    }
}
