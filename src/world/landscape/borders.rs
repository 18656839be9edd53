//! Where one cell of a survey ends and the next begins, on the ground.
//!
//! Square cells would look like a chessboard, so the border between two fuels wanders. A border
//! with ground that does not burn must not, or a river one cell wide would be pinched shut. That
//! border follows the contour of marching squares, which keeps a line of cells as wide as it is,
//! straight or diagonal. It is then roughened, but only outward.

use bevy::math::{DVec2, I64Vec2, i64vec2};

use super::ground::Sampler;
use super::layout::Layer;
use crate::fire::{COARSE_METRES, Cell, FuelModel, TILE_SIDE, TileKey};
use crate::world::map::place_of;

/// A border between fuels wanders by up to this share of a cell.
const WANDER: f64 = 0.7;
/// Ground that does not burn spreads by up to this share of a cell.
const ROUGHNESS: f64 = 0.3;
/// A diagonal line of cells this large is 17 m wide, which no coarse cell of the fire can step over.
const WIDE_CELL_METRES: f64 = 1.5 * COARSE_METRES as f64;

impl Sampler<'_> {
    fn burns(&mut self, cell: I64Vec2) -> bool {
        FuelModel::from_code(self.sample(Layer::Fine, cell).1).is_some()
    }

    /// The cell whose ground a place has, given as a column and a row that are whole at a sample.
    /// It is the nearest, except where the contour cuts a corner off that one.
    fn within_contour(&mut self, index: DVec2) -> I64Vec2 {
        let (nearest, offset) = (index.round().as_i64vec2(), index - index.round());
        if offset.abs().element_sum() <= 0.5 {
            return nearest;
        }
        let toward = offset.signum().as_i64vec2();
        let mut sides = [nearest + toward.with_y(0), nearest + toward.with_x(0)];
        if offset.y.abs() > offset.x.abs() {
            sides.reverse();
        }
        let burns = self.burns(nearest);
        // Where the two kinds meet corner to corner, it is the barrier that joins up.
        let is_cut_off = sides.iter().all(|side| self.burns(*side) != burns)
            && (burns || self.burns(nearest + toward));
        if is_cut_off { sides[0] } else { nearest }
    }

    /// The column and row of the source whose fuel and canopy a place has. Unless `wanders`, a border
    /// between two fuels is left where the survey has it.
    pub(super) fn source_cell(&mut self, place: Cell, wanders: bool) -> I64Vec2 {
        let index = self.landscape.survey.index_at(Layer::Fine, place_of(place));
        let own = self.within_contour(index);
        if !self.burns(own) {
            return own;
        }
        let noise = DVec2::from(self.wander.map(|noise| noise.at(place)));
        let near = self.within_contour(index + noise * ROUGHNESS);
        let far = (index + noise * WANDER).round().as_i64vec2();
        match self.burns(near) {
            false => near,
            true if wanders && self.burns(far) => far,
            true => own,
        }
    }

    /// Whether a tile of the fire has both fuel and ground that does not burn, in a survey whose
    /// cells are so small that the latter could be too narrow for coarse cells to find.
    pub fn has_narrow_barrier(&mut self, tile: TileKey) -> bool {
        let survey = &self.landscape.survey;
        let cell_metres = self.cell_metres();
        if cell_metres.min_element() >= WIDE_CELL_METRES {
            return false;
        }
        let index = |metres: f64| survey.index_at(Layer::Fine, place_of(tile.cell(0)) + metres);
        // The land's own edge is as wide as can be, and needs no fine cells.
        let [first, last] =
            [(index(0.0) - ROUGHNESS).floor(), (index(TILE_SIDE as f64) + ROUGHNESS).ceil()].map(
                |index| index.as_i64vec2().clamp(I64Vec2::ZERO, survey.size().as_i64vec2() - 1),
            );
        // Fine cells see nothing that is narrower than a metre.
        let stride = (1.0 / cell_metres.max_element()).max(1.0) as usize;
        let row = |z| (first.x..=last.x).step_by(stride).map(move |x| i64vec2(x, z));
        let burns = self.burns(first);
        (first.y..=last.y).step_by(stride).flat_map(row).any(|cell| self.burns(cell) != burns)
    }
}
