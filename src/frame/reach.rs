//! Finds where a fire can still get to through unbroken fuel, and by which way.
//!
//! It is a shortest-path search over the square metres that can still burn, from all that are alight.
//! If it reaches no house and never leaves the area, the fire is inside a closed line. Wet ground
//! counts as fuel, since water only delays a fire. Flying embers are not followed.

use bevy::math::{IVec2, ivec2};

use super::{Burn, BurnMap, GroundState};
use crate::fire::{Cell, Materials, TILE_SIDE};
use crate::world::{ChunkKey, ChunkStore};

/// The area reaches this many chunks past the houses and the fires, and at most that many from its middle.
const MARGIN_CHUNKS: i64 = 2;
const MAX_RADIUS_CHUNKS: i64 = 7;
/// The eight steps to a neighbour, each with its cost. Three to two is near enough to the root of two.
const STEPS: [(IVec2, usize); 8] = [
    (ivec2(1, 0), 2),
    (ivec2(0, 1), 2),
    (ivec2(-1, 0), 2),
    (ivec2(0, -1), 2),
    (ivec2(1, 1), 3),
    (ivec2(-1, 1), 3),
    (ivec2(-1, -1), 3),
    (ivec2(1, -1), 3),
];
/// Heat crosses one bare metre, but slowly. That costs this many times a step.
const LEAP_COST_FACTOR: usize = 6;
const UNREACHED: u32 = u32::MAX;

/// A rectangle of whole chunks, whose cells are numbered in rows.
#[derive(Clone, Copy, Default)]
struct Area {
    first: ChunkKey,
    /// In cells.
    size: IVec2,
}

impl Area {
    fn index(&self, at: IVec2) -> Option<usize> {
        (at.min_element() >= 0 && at.cmplt(self.size).all())
            .then(|| (at.y * self.size.x + at.x) as usize)
    }

    fn index_of(&self, cell: Cell) -> Option<usize> {
        let corner = self.first.cell(0);
        self.index(ivec2(
            (cell.x - corner.x).try_into().ok()?,
            (cell.z - corner.z).try_into().ok()?,
        ))
    }

    fn place(&self, index: usize) -> IVec2 {
        ivec2(index as i32 % self.size.x, index as i32 / self.size.x)
    }

    fn cell(&self, index: usize) -> Cell {
        let at = self.place(index);
        self.first.cell(0).offset(at.x.into(), at.y.into())
    }
}

/// Which cells round a level's houses could burn, before any fire or digging.
#[derive(Clone, Default)]
pub struct FuelMap {
    area: Area,
    has_fuel: Vec<bool>,
}

/// Where one moment's fire can get to.
#[derive(Clone, Default)]
pub struct Reach {
    area: Area,
    /// For each cell, the one that fire would come from. A cell that is alight has its own number.
    sources: Vec<u32>,
    /// Whether the fire is all inside the area, and cannot leave it.
    pub is_enclosed: bool,
    pub has_fire: bool,
    /// Every cell of the area that has been dug.
    pub dug: Vec<Cell>,
}

impl FuelMap {
    /// It covers the houses and `places`, as far as its greatest size allows.
    pub fn new(store: &ChunkStore, materials: &Materials, places: &[Cell]) -> Self {
        let (blueprint, chunk) = (store.blueprint(), |cell: &Cell| ChunkKey::locate(*cell).0);
        let middle =
            chunk(blueprint.centre.as_ref().or(places.first()).unwrap_or(&Cell::default()));
        let (mut first, mut last) = (middle, middle);
        for key in blueprint.houses().map(|house| house.key).chain(places.iter().map(chunk)) {
            let within = |own: i64, middle: i64| {
                let most = MAX_RADIUS_CHUNKS - MARGIN_CHUNKS;
                own.clamp(middle - most, middle + most)
            };
            let (x, z) = (within(key.x, middle.x), within(key.z, middle.z));
            first = ChunkKey { x: first.x.min(x), z: first.z.min(z) };
            last = ChunkKey { x: last.x.max(x), z: last.z.max(z) };
        }
        let first = ChunkKey { x: first.x - MARGIN_CHUNKS, z: first.z - MARGIN_CHUNKS };
        let chunks =
            [last.x - first.x, last.z - first.z].map(|span| (span + 1 + MARGIN_CHUNKS) as i32);
        let area = Area { first, size: IVec2::from(chunks) * TILE_SIDE as i32 };
        let mut has_fuel = vec![false; area.size.element_product() as usize];
        for (x, z) in (0..chunks[0]).flat_map(|x| (0..chunks[1]).map(move |z| (x, z))) {
            let key = ChunkKey { x: first.x + i64::from(x), z: first.z + i64::from(z) };
            for (cell, material) in key.cells().zip(store.peek(key).materials()) {
                has_fuel[area.index_of(cell).unwrap_or(0)] = materials[material].fuel > 0;
            }
        }
        Self { area, has_fuel }
    }

    /// `coming` has cells at which fire is expected. They count as alight, if they have not caught yet.
    pub fn reach(&self, burn: &BurnMap, coming: impl IntoIterator<Item = Cell>) -> Reach {
        let (area, mut has_fuel) = (self.area, self.has_fuel.clone());
        let sources = vec![UNREACHED; has_fuel.len()];
        let mut reach = Reach { area, sources, is_enclosed: true, ..Reach::default() };
        let mut alight = Vec::new();
        for (key, patch) in burn.patches() {
            let touched = patch.iter().enumerate().filter(|(_, byte)| **byte != 0);
            for (cell, state) in touched.map(|(n, byte)| (key.cell(n), Burn(*byte))) {
                let Some(index) = area.index_of(cell) else {
                    reach.is_enclosed &= !state.is_burning();
                    continue;
                };
                has_fuel[index] = match state.ground() {
                    GroundState::Dug => false,
                    ground => {
                        state.used() < Burn::BURNT_OUT
                            && (has_fuel[index] || ground == GroundState::Oily)
                    }
                };
                reach.dug.extend((state.ground() == GroundState::Dug).then_some(cell));
                alight.extend(state.is_burning().then_some(index));
            }
        }
        let coming = coming.into_iter().filter(|cell| !burn.at(*cell).has_caught());
        alight.extend(coming.filter_map(|cell| area.index_of(cell)).filter(|n| has_fuel[*n]));
        reach.has_fire = !alight.is_empty() || !reach.is_enclosed;
        reach.spread(&has_fuel, alight);
        reach
    }
}

impl Reach {
    /// Dijkstra's algorithm. Costs are small whole numbers, so the queue is a list for each cost.
    fn spread(&mut self, has_fuel: &[bool], alight: Vec<usize>) {
        let mut queue = vec![Vec::from_iter(alight.into_iter().map(|index| (index, index)))];
        let mut cost = 0;
        while let Some(arrivals) = queue.get_mut(cost).map(std::mem::take) {
            for (index, source) in arrivals {
                if self.sources[index] != UNREACHED {
                    continue;
                }
                self.sources[index] = source as u32;
                let at = self.area.place(index);
                for (step, step_cost) in STEPS {
                    let Some((next, beyond)) =
                        self.area.index(at + step).zip(self.area.index(at + 2 * step))
                    else {
                        self.is_enclosed = false;
                        continue;
                    };
                    let (next, added) = match has_fuel[next] {
                        true => (next, step_cost),
                        false => (beyond, step_cost * LEAP_COST_FACTOR),
                    };
                    if has_fuel[next] && self.sources[next] == UNREACHED {
                        queue.resize_with(queue.len().max(cost + added + 1), Vec::new);
                        queue[cost + added].push((next, index));
                    }
                }
            }
            cost += 1;
        }
    }

    pub fn reaches(&self, cell: Cell) -> bool {
        self.area.index_of(cell).is_some_and(|index| self.sources[index] != UNREACHED)
    }

    /// The shortest way from the fire to a cell, in the order in which it would burn.
    pub fn way_to(&self, cell: Cell) -> Option<Vec<Cell>> {
        let last = self.area.index_of(cell).filter(|_| self.reaches(cell))?;
        let source = |index: &usize| Some(self.sources[*index] as usize).filter(|it| it != index);
        let mut way: Vec<Cell> =
            std::iter::successors(Some(last), source).map(|index| self.area.cell(index)).collect();
        way.reverse();
        Some(way)
    }
}
