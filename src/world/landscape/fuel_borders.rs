//! Decides which cell of a landscape's fuel raster supplies the fuel at each metre of the ground.
//!
//! Taking the nearest cell would make the land look like a chessboard, so noise makes the border
//! between two fuels wander. A barrier, which is ground that does not burn, needs more care: a
//! river one cell wide must not be pinched shut. Its border follows the contour of marching
//! squares, which keeps a line of cells unbroken whether it is straight or diagonal. Noise then
//! moves that border only outward.

use bevy::math::{DVec2, I64Vec2, i64vec2};

use super::canopy::Canopy;
use super::sampler::Sampler;
use super::survey::Layer;
use crate::fire::{COARSE_METRES, Cell, FuelModel, TILE_SIDE, TileKey};
use crate::world::map::place_of;

/// A border between fuels wanders by up to this share of a cell.
const WANDER: f64 = 0.7;
/// A barrier spreads outward by up to this share of a cell.
const ROUGHNESS: f64 = 0.3;
/// A diagonal line of cells this large is 17 m wide, which the fire's coarse cells cannot miss.
const WIDE_CELL_METRES: f64 = 1.5 * COARSE_METRES as f64;

/// How the borders between two fuels are placed. Those of barriers are the same in both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Borders {
    /// They wander, as they are drawn and as the fire's cells of 1 m have them.
    Natural,
    /// They stay where the survey has them, for the fire's coarse cells.
    Surveyed,
}

impl Sampler<'_> {
    /// The fuel code at a place, and the canopy there if the source has one.
    pub fn fuel_and_canopy(&mut self, place: Cell, borders: Borders) -> (u8, Option<Canopy>) {
        let cell = self.source_cell(place, borders == Borders::Natural);
        (self.sample(Layer::Fine, cell).1, self.canopy_of(cell))
    }
    fn burns(&mut self, cell: I64Vec2) -> bool {
        FuelModel::from_code(self.sample(Layer::Fine, cell).1).is_some()
    }

    /// The cell whose area holds a point, which is given as a column and a row that are whole at a
    /// sample. That is the nearest cell, except where the contour cuts off its corner.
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
        // Where fuel and barrier meet corner to corner, it is the barrier that stays connected.
        let is_cut_off = sides.iter().all(|side| self.burns(*side) != burns)
            && (burns || self.burns(nearest + toward));
        if is_cut_off { sides[0] } else { nearest }
    }

    /// The column and row of the survey that supply the fuel and canopy of a place. With `wanders`
    /// off, a border between two fuels stays where the survey has it.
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

    /// Whether a tile of the fire may hold a barrier that is too narrow for its coarse cells to
    /// find. That is so if the survey's cells are small, and the tile has both fuel and barrier.
    pub fn has_narrow_barrier(&mut self, tile: TileKey) -> bool {
        let survey = &self.landscape.survey;
        let cell_metres = self.cell_metres();
        if cell_metres.min_element() >= WIDE_CELL_METRES {
            return false;
        }
        let index = |metres: f64| survey.index_at(Layer::Fine, place_of(tile.cell(0)) + metres);
        // The barrier beyond the landscape's edge is wide, so it is left out.
        let clamp =
            |at: DVec2| at.as_i64vec2().clamp(I64Vec2::ZERO, survey.size().as_i64vec2() - 1);
        let first = clamp((index(0.0) - ROUGHNESS).floor());
        let last = clamp((index(TILE_SIDE as f64) + ROUGHNESS).ceil());
        // Fine cells see nothing that is narrower than a metre.
        let stride = (1.0 / cell_metres.max_element()).max(1.0) as usize;
        let row = |z| (first.x..=last.x).step_by(stride).map(move |x| i64vec2(x, z));
        let burns = self.burns(first);
        (first.y..=last.y).step_by(stride).flat_map(row).any(|cell| self.burns(cell) != burns)
    }
}
