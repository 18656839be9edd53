//! The fire's shortest way to any of the houses round the player, and the gap that it takes.

use crate::fire::Cell;
use crate::frame::{Frame, Reach};
use crate::world::ChunkStore;
use crate::world::map::metres_apart;

/// A house is round the player if it is no more than this further off than the nearest.
const ROUND_METRES: f64 = 40.0;
/// A way passes through a gap if it comes this near to dug ground.
const GAP_METRES: f64 = 14.0;
/// It must do so at least this far before its house.
const PASSING_METRES: f64 = 4.0;

#[derive(Clone, Debug)]
pub struct Way {
    /// From the fire to the house.
    pub cells: Vec<Cell>,
    /// Where it slips past a dug line, if it does.
    pub gap: Option<Cell>,
}

impl Way {
    /// A house that is alight already is left out.
    pub(super) fn find(reach: &Reach, frame: &Frame, store: &ChunkStore) -> Option<Self> {
        let player = Cell::containing(frame.player.feet);
        let houses = store.blueprint().houses().filter(|house| {
            reach.reaches(Cell::containing(house.position()))
                && frame.burn.flames_on(house.key, &house.thing) == 0
        });
        let places = Vec::from_iter(houses.map(|house| Cell::containing(house.position())));
        let nearest = places.iter().map(|house| metres_apart(*house, player)).reduce(f64::min)?;
        let round = places.iter().filter(|it| metres_apart(**it, player) <= nearest + ROUND_METRES);
        round
            .filter_map(|house| reach.way_to(*house))
            .min_by_key(Vec::len)
            .map(|cells| Self::along(cells, reach))
    }

    fn along(cells: Vec<Cell>, reach: &Reach) -> Self {
        let house = cells[cells.len() - 1];
        let to_dug = |cell: Cell| {
            reach.dug.iter().map(|dug| metres_apart(cell, *dug)).fold(f64::MAX, f64::min)
        };
        let nearest =
            cells.iter().map(|cell| (to_dug(*cell), *cell)).min_by(|a, b| a.0.total_cmp(&b.0));
        // A way that is nearest to the line at its end comes from the other side, and does not pass it.
        let passes = |cell: Cell| metres_apart(cell, house) > PASSING_METRES;
        let gap = nearest
            .filter(|(metres, cell)| *metres <= GAP_METRES && passes(*cell))
            .map(|(_, cell)| cell);
        Self { cells, gap }
    }

    pub fn passes_within(&self, metres: f64, place: Cell) -> bool {
        self.cells.iter().any(|cell| metres_apart(*cell, place) <= metres)
    }
}
