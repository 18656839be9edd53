//! A landscape's header: its size, its place on the Earth, and how its samples are arranged in two
//! levels of detail and cut into tiles.

use bevy::math::{DVec2, UVec2, uvec2};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::georeference::Georeference;

/// The number of samples along a tile's side.
pub(super) const TILE_SIDE: u32 = 64;
pub(super) const TILE_SAMPLES: usize = (TILE_SIDE * TILE_SIDE) as usize;
/// Tiles store heights as integers in this unit.
pub(super) const HEIGHT_STEPS_PER_METRE: f64 = 16.0;
/// The samples of the coarse layer are about this far apart.
const COARSE_METRES: f64 = 120.0;

/// A level of detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, VariantArray)]
pub enum Layer {
    /// One sample for each cell of the source.
    Fine,
    /// Every nth of those samples, for drawing the horizon.
    Coarse,
}

/// A tile's index in the file: the fine layer's in row-major order, and then the coarse layer's.
pub type TileId = u32;

/// Describes a landscape's grid. Its centre is at (0, 0) and its first row is at -z. The world lies
/// on the source's grid, so "north" and "east" here mean the grid's up and right.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    pub columns: u32,
    pub rows: u32,
    /// From one sample to the next, eastward and southward.
    pub cell_metres: [f64; 2],
    pub lowest_metres: f64,
    pub highest_metres: f64,
    /// In the source's own coordinates: the north-west corner, and a cell's width and height.
    pub source_corner: [f64; 2],
    pub source_cell: [f64; 2],
    /// How far true north is to the right of the grid's up, at the middle.
    #[serde(default)]
    pub north_degrees: f64,
    /// The source's coordinate system, as the well-known text of a `.prj` file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub projection: Option<String>,
    /// Where it is on the Earth, if its source says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub degrees: Option<Georeference>,
}

impl Survey {
    /// A tile of the USGS's 10 m elevation has 117 million.
    pub const MAX_CELLS: u64 = 120_000_000;
    pub const MAX_SIDE_METRES: f64 = 1_000_000.0;
    pub const CELL_METRES: std::ops::RangeInclusive<f64> = 0.1..=5000.0;
    /// From below the Dead Sea to above Everest.
    pub const HEIGHT_METRES: std::ops::RangeInclusive<f64> = -500.0..=9000.0;

    /// In cells.
    pub fn size(&self) -> UVec2 {
        uvec2(self.columns, self.rows)
    }

    pub fn metres(&self) -> DVec2 {
        self.size().as_dvec2() * DVec2::from(self.cell_metres)
    }

    pub fn contains(&self, at: DVec2) -> bool {
        at.abs().cmple(self.metres() / 2.0).all()
    }

    /// The longitude and latitude of a point in the world.
    pub fn degrees_at(&self, at: DVec2) -> Option<DVec2> {
        Some(self.degrees.as_ref()?.degrees_at(at / self.metres() + 0.5))
    }

    /// The point in the world at a longitude and latitude. It may be off the landscape.
    pub fn place_at(&self, degrees: DVec2) -> Option<DVec2> {
        Some((self.degrees.as_ref()?.shares_at(degrees) - 0.5) * self.metres())
    }

    /// The same for a place that someone has named, which must be on the landscape.
    pub fn locate(&self, degrees: DVec2) -> Result<DVec2, String> {
        const UNPLACED: &str = "the landscape has no longitudes and latitudes; import it again from a file with a projection";
        let bounds = self.degrees.as_ref().ok_or(UNPLACED)?.bounds();
        let outside = || {
            format!(
                "longitude {}, latitude {} is not on the landscape, which spans {bounds}",
                degrees.x, degrees.y
            )
        };
        self.place_at(degrees).filter(|at| self.contains(*at)).ok_or_else(outside)
    }

    /// Whether all its values are within the limits.
    pub fn is_sound(&self) -> bool {
        (1..=Self::MAX_CELLS).contains(&(u64::from(self.columns) * u64::from(self.rows)))
            && self.cell_metres.iter().all(|metres| Self::CELL_METRES.contains(metres))
            && self.north_degrees.abs() <= 180.0
            && self.metres().max_element() <= Self::MAX_SIDE_METRES
            && Self::HEIGHT_METRES.contains(&self.lowest_metres)
            && Self::HEIGHT_METRES.contains(&self.highest_metres)
    }

    /// The number of the source's cells from one of a layer's samples to the next.
    pub(super) fn stride(&self, layer: Layer) -> u32 {
        let coarse =
            (COARSE_METRES / self.cell_metres[0].max(self.cell_metres[1])).round().max(1.0);
        if layer == Layer::Fine { 1 } else { coarse as u32 }
    }

    pub(super) fn samples(&self, layer: Layer) -> UVec2 {
        [self.columns, self.rows].map(|cells| cells.div_ceil(self.stride(layer))).into()
    }

    pub(super) fn tiles(&self, layer: Layer) -> UVec2 {
        self.samples(layer).map(|samples| samples.div_ceil(TILE_SIDE))
    }

    pub fn tile_count(&self) -> u32 {
        Layer::VARIANTS.iter().map(|layer| self.tiles(*layer).element_product()).sum()
    }

    pub(super) fn tile_id(&self, layer: Layer, tile: UVec2) -> TileId {
        let before =
            if layer == Layer::Fine { 0 } else { self.tiles(Layer::Fine).element_product() };
        before + tile.y * self.tiles(layer).x + tile.x
    }

    /// Converts a point in the world to a column and a row of a layer, which are whole at a sample.
    pub(super) fn index_at(&self, layer: Layer, at: DVec2) -> DVec2 {
        ((at + self.metres() / 2.0) / DVec2::from(self.cell_metres) - 0.5)
            / f64::from(self.stride(layer))
    }

    /// The point in the world at the centre of a cell of the source.
    pub fn place_of(&self, cell: UVec2) -> DVec2 {
        (cell.as_dvec2() + 0.5) * DVec2::from(self.cell_metres) - self.metres() / 2.0
    }
}
