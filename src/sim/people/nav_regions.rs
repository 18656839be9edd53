//! The regions in which villagers find their way. Each is a square round some safe ground, with a navigation
//! grid of its own, and a villager keeps to the one nearest their start, unless they are led away. One who starts outside it
//! runs toward it in short legs, each found on a small grid of its own.

use std::borrow::Cow;
use std::collections::BTreeMap;

use bevy::math::I64Vec2;
use bevy::prelude::*;

use super::PeopleSettings;
use super::nav_grid::NavGrid;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::sim::player::PlayerSettings;
use crate::sim::{Level, standing_room};
use crate::world::{ChunkKey, ChunkStore, Placed, Refuge, ThingKind, chunks_apart};

/// A region reaches at least the first of these chunks from its safe ground, and at most the second.
const RADIUS_CHUNKS: [i64; 2] = [2, 8];
/// Where there are many regions they reach less far, so that together they cover about this many.
const MAX_CHUNKS: i64 = 1500;
/// A villager weighs this many of the nearest refuges.
const CHOICES: usize = 3;

#[derive(Resource)]
pub(super) struct NavRegions {
    /// There is always one. With no safe ground, it is where the player starts.
    pub refuges: Vec<Refuge>,
    /// By the number of its refuge.
    grids: BTreeMap<usize, NavGrid>,
}

fn squared_metres(a: Cell, b: Cell) -> i128 {
    i128::from(a.x - b.x).pow(2) + i128::from(a.z - b.z).pow(2)
}

impl FromWorld for NavRegions {
    fn from_world(world: &mut World) -> Self {
        Self::new(world.resource(), world.resource(), &world.resource::<Level>().store)
    }
}

impl NavRegions {
    fn new(people: &PeopleSettings, player: &PlayerSettings, store: &ChunkStore) -> Self {
        let (mut refuges, most) = (store.blueprint().refuges(), I64Vec2::splat(2));
        refuges.extend(refuges.is_empty().then(|| Refuge {
            centre: player.start.cell(),
            least: -most,
            most,
        }));
        let mut regions = Self { refuges, grids: BTreeMap::new() };
        let chunk = |number: usize| ChunkKey::locate(regions.refuges[number].centre).0;
        // Those that the scenario only counts live round the first.
        let mut radii =
            BTreeMap::from_iter((people.villagers.0 >= 1.0).then_some((0, RADIUS_CHUNKS[0])));
        for villager in store.blueprint().all(ThingKind::Villager) {
            let number = regions.nearest(Cell::containing(villager.position()));
            let radius = radii.entry(number).or_insert(RADIUS_CHUNKS[0]);
            *radius =
                (chunks_apart(villager.key, chunk(number)) + 1).clamp(*radius, RADIUS_CHUNKS[1]);
        }
        let area = |most: &i64| {
            radii.values().map(|radius: &i64| (2 * radius.min(most) + 1).pow(2)).sum::<i64>()
        };
        let most = (RADIUS_CHUNKS[0]..=RADIUS_CHUNKS[1])
            .rfind(|most| area(most) <= MAX_CHUNKS)
            .unwrap_or(RADIUS_CHUNKS[0]);
        let grid = |(number, radius): (usize, i64)| {
            (number, NavGrid::new(store, chunk(number), radius.min(most)))
        };
        regions.grids = radii.into_iter().map(grid).collect();
        regions
    }

    /// The number of the region of one who starts at a cell.
    pub fn nearest(&self, cell: Cell) -> usize {
        (0..self.refuges.len())
            .min_by_key(|n| squared_metres(self.refuges[*n].centre, cell))
            .unwrap_or(0)
    }

    /// A region that a cell is in. It is `own` if that has it, or if none does.
    pub fn holding(&self, cell: Cell, own: usize) -> usize {
        let mut all = [own].into_iter().chain(self.grids.keys().copied());
        all.find(|region| self.grid(*region).contains(cell)).unwrap_or(own)
    }

    pub fn grid(&self, region: usize) -> &NavGrid {
        &self.grids[&region]
    }

    /// The grid to find a way on from a cell. Outside their region, one sees only the ground near by.
    pub fn grid_at(&self, region: usize, cell: Cell, store: &ChunkStore) -> Cow<'_, NavGrid> {
        match self.grid(region) {
            grid if grid.contains(cell) => Cow::Borrowed(grid),
            _ => Cow::Owned(NavGrid::new(store, ChunkKey::locate(cell).0, 1)),
        }
    }

    pub fn is_refuge(&self, cell: Cell) -> bool {
        self.refuges.iter().any(|Refuge { centre, least, most }| {
            let offset = I64Vec2::new(cell.x - centre.x, cell.z - centre.z);
            offset.clamp(*least, *most) == offset
        })
    }

    /// The few in a region that are nearest to a cell, from the nearest.
    pub fn refuges_near(&self, region: usize, cell: Cell) -> Vec<Refuge> {
        let mut known = self.refuges.clone();
        known.retain(|refuge| self.grid(region).contains(refuge.centre));
        known.sort_by_key(|refuge| squared_metres(refuge.centre, cell));
        known.truncate(CHOICES);
        known
    }
}

/// The placed villagers who could reach no safe ground, even with no fire in the way.
pub fn stranded_villagers(
    people: &PeopleSettings,
    player: &PlayerSettings,
    store: &ChunkStore,
) -> Vec<Placed> {
    let regions = NavRegions::new(people, player, store);
    let is_stranded = |villager: &&Placed| {
        let region = regions.nearest(Cell::containing(villager.position()));
        let start = Cell::containing(first_footing(store, villager));
        let grid = regions.grid_at(region, start, store);
        !regions.refuges_near(region, start).into_iter().any(|Refuge { centre, least, most }| {
            let cells = (least.x..=most.x)
                .flat_map(|x| (least.y..=most.y).map(move |z| centre.offset(x, z)));
            let open = cells
                .filter(|cell| grid.is_open(*cell))
                .min_by_key(|cell| squared_metres(*cell, centre));
            grid.route_toward(start, open.unwrap_or(centre)).is_some()
        })
    };
    store.blueprint().all(ThingKind::Villager).filter(is_stranded).copied().collect()
}

/// Where a placed villager stands, or the nearest room to that.
pub(super) fn first_footing(store: &ChunkStore, villager: &Placed) -> WorldPosition {
    match store.chunk(villager.key).is_blocked(villager.thing.root_cell()) {
        true => standing_room(store, Cell::containing(villager.position())),
        false => store.ground(villager.position()),
    }
}
