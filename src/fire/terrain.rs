//! How a game describes its land to the fire: the [`Ground`] of each cell, given by a [`Terrain`].

use bevy::math::Vec2;

use super::behaviour::{CrownFuel, WildGround, WindAdjustment};
use super::{
    Cell, Conditions, FuelModel, HeadFire, MaterialId, RegionKey, TILE_CELLS, TerrainWind, TileKey,
};

/// What a cell is before any fire comes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ground {
    pub(super) material: MaterialId,
    /// The share of extra heat sent uphill along x and z, in 128ths.
    pub(super) uphill_bias: [i8; 2],
    /// Its fuel model, slope and canopy, if it is wild fuel.
    pub(super) wild: WildGround,
}

impl Ground {
    /// The uphill bias at a slope of 45 degrees, were there no limit.
    const BIAS_PER_SQUARED_TANGENT: f32 = 2.8;
    /// The bias reaches this limit at a slope of one in two. With more, a cell could give more
    /// heat than it has.
    const MAX_BIAS: f32 = 0.7;

    /// Level ground.
    pub const fn flat(material: MaterialId) -> Self {
        Self { material, uphill_bias: [0; 2], wild: WildGround::BARE }
    }

    /// Ground that rises by `gradient` metres for each metre along x and z.
    ///
    /// As in Rothermel's model, the push uphill grows with the square of the slope's tangent.
    pub fn sloped(material: MaterialId, gradient: Vec2) -> Self {
        let bias = (gradient * gradient.length() * Self::BIAS_PER_SQUARED_TANGENT)
            .clamp_length_max(Self::MAX_BIAS);
        let uphill_bias = (bias * 128.0).to_array().map(|axis| axis as i8);
        Self { material, uphill_bias, wild: WildGround::BARE }
    }

    /// Ground under a standard fuel model, with a `gradient` of up to 2 on each axis. It burns only
    /// in a field [`with_fuel_models`](super::FireField::with_fuel_models).
    pub fn wild(fuel: FuelModel, gradient: Vec2) -> Self {
        Self { wild: WildGround::new(fuel, gradient), ..Self::flat(MaterialId::WILD) }
    }

    /// The same wild fuel under trees, which keep a forecast's wind off it. See
    /// [`WindHeight::TenMetres`](super::WindHeight::TenMetres). Cover of under 15% gives no shelter.
    #[must_use]
    #[doc(alias = "wind adjustment factor")]
    pub fn under_canopy(mut self, cover_percent: u8, height_metres: f32) -> Self {
        self.wild.canopy = WindAdjustment::of_canopy(cover_percent, height_metres);
        self
    }

    /// The same as [`under_canopy`](Self::under_canopy), with crowns that can burn if they cover more
    /// than 40% of the ground. `base_metres` is the height of their lowest live branches, and
    /// `bulk_density` is in kg/m³.
    #[must_use]
    #[doc(alias = "crown fire")]
    pub fn under_crowns(
        mut self,
        cover_percent: u8,
        height_metres: f32,
        base_metres: f32,
        bulk_density: f32,
    ) -> Self {
        self.wild.crown = CrownFuel::new(cover_percent, height_metres, base_metres, bulk_density);
        self.under_canopy(cover_percent, height_metres)
    }

    /// The same ground, where the land round it bends a forecast's wind so.
    #[must_use]
    pub fn in_wind(mut self, wind: TerrainWind) -> Self {
        self.wild.wind = wind;
        self
    }

    /// The same ground as a coarse cell, with a strip that has no fuel between it and the next one
    /// along +x, and along +z. These are the strips' widths, or zero. Only flames of two thirds of
    /// that length get over. It lets a [`Terrain`] keep its roads without fine cells.
    #[must_use]
    #[doc(alias("firebreak", "barrier"))]
    pub fn with_gaps(mut self, metres: [u8; 2]) -> Self {
        self.wild.gaps = metres;
        self
    }

    /// What a field does with the wild fuel here. It is `None` if there is none that will burn.
    pub fn head_fire(self, conditions: Conditions) -> Option<HeadFire> {
        self.wild.head_fire(conditions)
    }
}

/// Describes the land to a [`FireField`](super::FireField). Any `Fn(Cell) -> Ground` is one.
///
/// It is asked when fire first nears a tile, and must always give the same answer for a cell.
#[doc(alias("fuel map", "landscape"))]
pub trait Terrain: Send + Sync + 'static {
    /// The ground at one cell.
    fn ground(&self, cell: Cell) -> Ground;

    /// The ground of a whole tile, in the order of [`TileKey::cells`]. Override it where that is
    /// cheaper than asking cell by cell.
    fn tile(&self, key: TileKey, ground: &mut [Ground; TILE_CELLS]) {
        for (slot, cell) in ground.iter_mut().zip(key.cells()) {
            *slot = self.ground(cell);
        }
    }

    /// Whether fire may cross a tile in cells of [`COARSE_METRES`](super::COARSE_METRES), until
    /// it is lit, dug or sprayed. Only wild fuel burns in those, so say no where there is anything else.
    fn may_be_coarse(&self, _key: TileKey) -> bool {
        false
    }

    /// Whether a tile that may be coarse needs fine cells all the same, because a river or a road in
    /// it could slip between the middles of coarse ones. Unless you override it, it looks at every
    /// cell, and says yes if some have fuel and some have none.
    fn has_narrow_barrier(&self, key: TileKey) -> bool {
        let mut ground = [Ground::default(); TILE_CELLS];
        self.tile(key, &mut ground);
        ground.iter().any(|cell| cell.wild.fuel.is_some() != ground[0].wild.fuel.is_some())
    }

    /// The ground of a region's coarse cells, in the order of [`RegionKey::middles`]. Override it
    /// to give each its mean slope, in place of that at its middle.
    fn region(&self, key: RegionKey, ground: &mut [Ground; TILE_CELLS]) {
        ground.iter_mut().zip(key.middles()).for_each(|(slot, cell)| *slot = self.ground(cell));
    }
}

impl<F: Fn(Cell) -> Ground + Send + Sync + 'static> Terrain for F {
    fn ground(&self, cell: Cell) -> Ground {
        self(cell)
    }
}
