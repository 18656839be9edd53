//! The ways that the crew are willing to go.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::districts::Districts;
use super::villagers::Haunt;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::sim::Reply;
use crate::sim::collapse::Lanes;
use crate::sim::wildfire::FireSurvey;

#[derive(SystemParam)]
pub(super) struct Ways<'w> {
    pub fire: Res<'w, FireSurvey>,
    districts: Res<'w, Districts>,
    lanes: Res<'w, Lanes>,
}

impl Ways<'_> {
    /// A way that keeps clear of flames, to a cell or to the nearest open one.
    pub fn safe_route(
        &self,
        haunt: &Haunt,
        from: WorldPosition,
        to: Cell,
    ) -> Result<Vec<Cell>, Reply> {
        Ok(self.safe_routes(haunt, from, [to].into_iter())?.swap_remove(0))
    }

    /// The same to each of these.
    pub fn safe_routes(
        &self,
        haunt: &Haunt,
        from: WorldPosition,
        to: impl Iterator<Item = Cell>,
    ) -> Result<Vec<Vec<Cell>>, Reply> {
        let (known, from) = (self.districts.grid(haunt.district), Cell::containing(from));
        let grid = known.altered(&self.lanes).closed_by(&self.fire.map, 2).opened_at(from);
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
