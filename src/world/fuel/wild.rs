//! Reads a landscape's vegetation as the fire's ground, with its slope, its trees and its wind.

use std::array::from_fn;

use bevy::math::{DVec2, Vec2, dvec2};

use crate::fire::{COARSE_METRES, Cell, FuelModel, Ground, RegionKey, TILE_CELLS, TILE_SIDE};
use crate::world::landscape::{Borders, Canopy, Layer, Sampler, cover_of_fuel, painted_fuel};
use crate::world::map::place_of;
use crate::world::{Blueprint, Cover, SpreadModels};

/// Gradients are rounded to multiples of one over this, so that many cells have the same one and
/// share a computed rate of spread.
const SLOPE_STEPS: f32 = 128.0;

/// What grows at a place.
#[derive(Clone, Copy)]
pub(super) struct WildFuel {
    model: FuelModel,
    canopy: Option<Canopy>,
}

impl WildFuel {
    /// It is `None` where nothing burns.
    pub fn surveyed((code, canopy): (u8, Option<Canopy>)) -> Option<Self> {
        Some(Self { model: FuelModel::from_code(code)?, canopy })
    }

    pub fn painted(cover: Cover) -> Option<Self> {
        Some(Self { model: painted_fuel(cover)?, canopy: None })
    }
}

pub(super) struct WildReader<'a> {
    pub sampler: Sampler<'a>,
    models: SpreadModels,
}

impl<'a> WildReader<'a> {
    /// It is `None` on generated land.
    pub fn of(blueprint: &'a Blueprint) -> Option<Self> {
        Some(Self { sampler: blueprint.sampler()?, models: blueprint.spread })
    }

    pub fn ground(&mut self, fuel: Option<WildFuel>, place: Cell, gradient: Vec2) -> Ground {
        let Some(WildFuel { model, canopy }) = fuel else { return Ground::default() };
        let is_timber = cover_of_fuel(model.code()) == Cover::Forest;
        let canopy = canopy.or(is_timber.then_some(Canopy::TYPICAL)).unwrap_or_default();
        let [height, base] = [canopy.height_decimetres, canopy.base_height_decimetres]
            .map(|tenths| f32::from(tenths) / 10.0);
        let density = f32::from(canopy.bulk_density_hundredths) / 100.0;
        let ground = Ground::wild(model, (gradient * SLOPE_STEPS).round() / SLOPE_STEPS);
        let ground = match self.models.crown_fire {
            true => ground.under_crowns(canopy.cover_percent, height, base, density),
            false => ground.under_canopy(canopy.cover_percent, height),
        };
        // All the metres of a coarse cell have its wind, so that they share rates too.
        let (region, index) = RegionKey::locate(place);
        let wind =
            self.models.terrain_wind.then(|| self.sampler.terrain_wind(region.middle(index)));
        ground.in_wind(wind.unwrap_or_default())
    }

    pub fn surveyed(&mut self, place: Cell) -> Option<WildFuel> {
        WildFuel::surveyed(self.sampler.fuel_and_canopy(place, Borders::Surveyed))
    }

    /// The slope of each coarse cell of a region. It is taken between the heights two cells away on
    /// either side, which smooths it.
    pub fn gradients(&mut self, key: RegionKey) -> [Vec2; TILE_CELLS] {
        const MARGIN: usize = 2;
        const SIDE: usize = TILE_SIDE + 2 * MARGIN;
        let (first, metres) = (place_of(key.middle(0)), COARSE_METRES as f64);
        let place = |n: usize| {
            first + (dvec2((n % SIDE) as f64, (n / SIDE) as f64) - MARGIN as f64) * metres
        };
        let heights: Vec<f64> = (0..SIDE * SIDE)
            .map(|n| self.sampler.bilinear_sample(Layer::Fine, place(n)).0)
            .collect();
        from_fn(|cell| {
            let at = (cell / TILE_SIDE + MARGIN) * SIDE + cell % TILE_SIDE + MARGIN;
            let rise = [MARGIN, MARGIN * SIDE].map(|away| heights[at + away] - heights[at - away]);
            (DVec2::from(rise) / (2.0 * MARGIN as f64 * metres)).as_vec2()
        })
    }

    /// The gap beside a cell of the survey that does not burn. Such a cell may hold only one coarse
    /// cell's middle, and flames must not cross it as if it were only that wide.
    pub fn surveyed_gap(&self) -> u8 {
        self.sampler.cell_metres().min_element() as u8
    }

    /// Fills in the coarse cells of a region from the survey alone.
    pub fn read_region(&mut self, key: RegionKey, ground: &mut [Ground; TILE_CELLS]) {
        let fuels = with_next_cells(key).map(|middle| self.surveyed(middle)).collect::<Vec<_>>();
        for (cell, gradient) in self.gradients(key).into_iter().enumerate() {
            let (own, next) = places_among_next(cell);
            let is_shore = next.map(|next| fuels[next].is_some() != fuels[own].is_some());
            let gaps = is_shore.map(|is_shore| self.surveyed_gap() * u8::from(is_shore));
            ground[cell] = self.ground(fuels[own], key.middle(cell), gradient).with_gaps(gaps);
        }
    }
}

/// The middles of a region's coarse cells, with one more column and one more row.
pub(super) fn with_next_cells(key: RegionKey) -> impl Iterator<Item = Cell> {
    let steps = || (0..=TILE_SIDE as i64).map(|n| n * COARSE_METRES);
    steps().flat_map(move |z| steps().map(move |x| key.middle(0).offset(x, z)))
}

/// Where a region's cell is among those, and where the next ones along x and z are.
pub(super) fn places_among_next(cell: usize) -> (usize, [usize; 2]) {
    let own = cell + cell / TILE_SIDE;
    (own, [own + 1, own + TILE_SIDE + 1])
}
