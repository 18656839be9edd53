use bevy::prelude::*;

use super::spread::{FuelModel, Plot, RegionKey, Shelter};
use super::{MaterialId, TILE_CELLS, TileKey};
use crate::position::WorldPosition;

/// One square metre of ground, named by its least corner.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[reflect(Default)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Cell {
    /// Metres along x.
    pub x: i64,
    /// Metres along z.
    pub z: i64,
}

impl Cell {
    /// The cell at these metres.
    pub const fn new(x: i64, z: i64) -> Self {
        Self { x, z }
    }

    /// The cell under or over `position`.
    pub fn containing(position: WorldPosition) -> Self {
        let metres = position.whole_metres();
        Self::new(metres.x, metres.z)
    }

    /// The cell this many cells away.
    #[must_use]
    pub const fn offset(self, x: i64, z: i64) -> Self {
        Self::new(self.x + x, self.z + z)
    }

    /// This cell and all whose centres are within `radius` and a half cells of its own.
    pub fn disc(self, radius: i64) -> impl Iterator<Item = Self> {
        (-radius..=radius)
            .flat_map(move |z| (-radius..=radius).map(move |x| (x, z)))
            .filter(move |(x, z)| x * x + z * z <= radius * (radius + 1))
            .map(move |(x, z)| self.offset(x, z))
    }
}

/// What a cell holds now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CellState {
    /// What it is made of.
    pub material: MaterialId,
    /// Heat energy: 16 units warm dry grass by one kelvin.
    pub heat: u16,
    /// Temperature above the air's, up to 1,023.
    pub kelvin: u16,
    /// Fuel left. A unit burns into 32 of heat.
    pub fuel: u16,
    /// Water, as the heat that boils it off in the dampest weather.
    pub moisture: u16,
    /// Whether it is dry, fuelled and above its flashpoint.
    pub is_burning: bool,
    /// Whether fire has taken any of its fuel.
    pub has_burnt: bool,
}

/// What a cell is before any fire comes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ground {
    pub(super) material: MaterialId,
    /// The share of extra heat sent uphill along x and z, in 128ths.
    pub(super) lean: [i8; 2],
    pub(super) plot: Plot,
}

impl Ground {
    /// The lean at a slope of 45 degrees, were there no limit.
    const LEAN_PER_SQUARED_TANGENT: f32 = 2.8;
    /// Reached at a slope of one in two. With more, a cell could give more heat than it has.
    const MAX_LEAN: f32 = 0.7;

    /// Level ground.
    pub const fn flat(material: MaterialId) -> Self {
        Self { material, lean: [0; 2], plot: Plot::BARE }
    }

    /// Ground that rises by `gradient` metres for each metre along x and z.
    ///
    /// As in Rothermel's model, the push uphill grows with the square of the slope's tangent.
    pub fn sloped(material: MaterialId, gradient: Vec2) -> Self {
        let lean = (gradient * gradient.length() * Self::LEAN_PER_SQUARED_TANGENT)
            .clamp_length_max(Self::MAX_LEAN);
        Self { material, lean: (lean * 128.0).to_array().map(|axis| axis as i8), ..Self::default() }
    }

    /// Ground under a standard fuel model, with a `gradient` of up to 2 on each axis. It burns only
    /// in a field [`with_fuel_models`](super::FireField::with_fuel_models).
    pub fn wild(fuel: FuelModel, gradient: Vec2) -> Self {
        Self { plot: Plot::new(fuel, gradient), ..Self::flat(MaterialId::WILD) }
    }

    /// The same wild fuel under trees, which keep a forecast's wind off it. See
    /// [`WindHeight::TenMetres`](super::WindHeight::TenMetres). Cover of under 15% gives no shelter.
    #[must_use]
    #[doc(alias = "wind adjustment factor")]
    pub fn under_canopy(mut self, cover_percent: u8, height_metres: f32) -> Self {
        self.plot.shelter = Shelter::of_canopy(cover_percent, height_metres);
        self
    }
}

/// Describes the land to a [`FireField`](super::FireField). Any `Fn(Cell) -> Ground` is one.
///
/// It is asked when fire first nears a tile, and must always give the same answer for a cell.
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
        ground.iter().any(|cell| cell.plot.fuel.is_some() != ground[0].plot.fuel.is_some())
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
