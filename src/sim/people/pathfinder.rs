//! Routes for the crew, who keep clear of flames and refuse a job that they cannot reach safely.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::nav_grid::NavGrid;
use super::nav_regions::NavRegions;
use super::villagers::HomeRange;
use crate::fire::Cell;
use crate::frame::Reply;
use crate::position::WorldPosition;
use crate::sim::Level;
use crate::sim::collapse::Walkability;
use crate::sim::wildfire::BurnTracker;
use crate::world::ChunkKey;

#[derive(SystemParam)]
pub(super) struct Pathfinder<'w> {
    pub fire: Res<'w, BurnTracker>,
    level: Res<'w, Level>,
    regions: Res<'w, NavRegions>,
    walkability: Res<'w, Walkability>,
}

impl Pathfinder<'_> {
    /// A way that keeps clear of flames, to a cell or to the nearest open one.
    pub fn safe_route(
        &self,
        home: &HomeRange,
        from: WorldPosition,
        to: Cell,
    ) -> Result<Vec<Cell>, Reply> {
        Ok(self.safe_routes(home, from, [to].into_iter())?.swap_remove(0))
    }

    /// The same for one who follows somebody, and so may leave their region. Outside it they go in short legs.
    pub fn route_after(
        &self,
        home: &HomeRange,
        from: WorldPosition,
        to: Cell,
    ) -> Result<Vec<Cell>, Reply> {
        let (here, known) = (Cell::containing(from), self.regions.grid(home.region));
        if known.contains(here) && known.contains(to) {
            return self.safe_route(home, from, to);
        }
        let near = NavGrid::new(&self.level.store, ChunkKey::locate(here).0, 1);
        let grid = near.altered(&self.walkability).closed_by(&self.fire.map, 2).opened_at(here);
        grid.route_toward(here, to).ok_or(Reply::NoWay)
    }

    /// One who has been led out of their region and into another now belongs there.
    pub fn rehome(&self, home: &mut HomeRange, cell: Cell) {
        home.region = self.regions.holding(cell, home.region);
    }

    /// A safe route to each of these.
    pub fn safe_routes(
        &self,
        home: &HomeRange,
        from: WorldPosition,
        to: impl Iterator<Item = Cell>,
    ) -> Result<Vec<Vec<Cell>>, Reply> {
        let (known, from) = (self.regions.grid(home.region), Cell::containing(from));
        let grid = known.altered(&self.walkability).closed_by(&self.fire.map, 2).opened_at(from);
        let route = |to: Cell| {
            if !known.contains(to) {
                return Err(Reply::TooFar);
            }
            let to = (0..4).find_map(|radius| to.disc(radius).find(|cell| grid.is_open(*cell)));
            to.and_then(|to| grid.route(from, to)).ok_or(Reply::NoWay)
        };
        to.map(route).collect()
    }
}
