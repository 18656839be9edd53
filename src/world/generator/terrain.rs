//! Generates the height and the cover of the ground.
//!
//! The height is a sum of four octaves of Perlin noise, which is flattened round each village and
//! pond. North of the home village a ridge is added, for the fire to come over. The cover is the
//! first of these that applies: a pond, a village's lanes and yards, a road, a village's meadow and
//! fields, and then rock, forest, scrub or grass, as the slope and more noise decide.
//!
//! Sessions are verified by generating their ground again, so a change to any number here changes
//! the rules of the game.

use bevy::math::{DVec2, FloatExt, dvec2};

use super::village::{HOME, Village, road_line};
use crate::fire::Cell;
use crate::rng::{HashRng, Stream};
use crate::world::chunk::{HEIGHT_STEPS_PER_METRE, quad_cell, sample_heights};
use crate::world::map::smoothstep;
use crate::world::noise::Noise;
use crate::world::{Chunk, ChunkKey, Cover, QUAD_METRES};

/// The octaves of the hills: the name that seeds each, and its wavelength and height in metres.
const HILLS: [(&str, i64, f64); 4] =
    [("downs", 400, 26.0), ("hills", 150, 13.0), ("knolls", 56, 3.0), ("bumps", 18, 0.5)];
/// The ground is flat out to the first distance from a village, and natural beyond the second.
const LEVEL_METRES: [f64; 2] = [72.0, 160.0];
/// Out to about this distance from a village, there is only grass and wheat.
const MEADOW_METRES: f64 = 118.0;
/// Each square of this many metres has at most one pond, which lies wholly inside it.
const POND_SPACING: i64 = 128;
/// The crest of the ridge, east and south of the home village's centre.
const RIDGE_METRES: DVec2 = dvec2(0.0, -165.0);
/// The pond beside the home village's road, which every seed has.
const HOME_POND: Pond = Pond { centre: Cell::new(-22, -44), radius: 6.0 };

/// The metres east and south from one cell to another.
fn offset(place: Cell, from: Cell) -> DVec2 {
    dvec2((place.x - from.x) as f64, (place.z - from.z) as f64)
}

#[derive(Clone, Copy)]
struct Pond {
    centre: Cell,
    radius: f64,
}

/// The generator's state for one chunk: its noises, and the village, pond and road that are near.
pub struct Generator {
    hills: [(Noise, f64); 4],
    /// Large areas of forest and scrub.
    woods: Noise,
    /// Small variations, which roughen the edge of every kind of cover.
    patches: Noise,
    /// The winding of the roads.
    bends: Noise,
    /// Decides which of a meadow's fields are sown with wheat.
    fields: Stream,
    /// The village of the region, with the height of its ground.
    village: Option<(Village, f64)>,
    /// The nearby pond, with the height of its water.
    pond: Option<(Pond, f64)>,
    road_z: i64,
    /// Whether the village has its lanes and houses. A level may leave out the home village's.
    is_built: bool,
}

impl Generator {
    /// Sets the generator up for the chunk that holds `place`.
    pub fn at(seed: u64, place: Cell) -> Self {
        let key = ChunkKey::locate(place).0;
        let mut land = Self {
            hills: HILLS
                .map(|(name, wavelength, height)| (Noise::new(seed, name, wavelength), height)),
            woods: Noise::new(seed, "woods", 170),
            patches: Noise::new(seed, "patches", 30),
            bends: Noise::new(seed, "bends", 140),
            fields: Stream::named("fields").with(seed),
            village: None,
            pond: None,
            road_z: road_line(seed, key),
            is_built: true,
        };
        land.village = Village::near(seed, key)
            .map(|village| (village, land.height(village.centre()).round()));
        land.pond =
            land.find_pond(seed, key.cell(0)).map(|pond| (pond, land.height(pond.centre) - 0.4));
        land
    }

    /// The same, for a level that may have left out the home village.
    pub fn for_level(seed: u64, place: Cell, has_home: bool) -> Self {
        let land = Self::at(seed, place);
        Self { is_built: has_home || land.village.is_some_and(|(own, _)| own != HOME), ..land }
    }

    /// Makes a chunk with nothing on it. Also returns the village that is built in its region.
    pub fn chunk(seed: u64, key: ChunkKey, has_home: bool) -> (Chunk, Option<Village>) {
        let land = Self::for_level(seed, key.cell(0), has_home);
        let heights = sample_heights(key, |cell| land.height(cell));
        let quad_steps = f64::from(HEIGHT_STEPS_PER_METRE * QUAD_METRES);
        let chunk = Chunk::bare(heights, |x, z| {
            let rise = [heights[z][x + 1], heights[z + 1][x]].map(|next| next - heights[z][x]);
            land.cover(quad_cell(key, x, z), DVec2::from(rise.map(f64::from)).length() / quad_steps)
        });
        (chunk, land.built_village())
    }

    fn built_village(&self) -> Option<Village> {
        self.village.map(|(village, _)| village).filter(|_| self.is_built)
    }

    fn find_pond(&self, seed: u64, place: Cell) -> Option<Pond> {
        let square =
            |place: Cell| (place.x.div_euclid(POND_SPACING), place.z.div_euclid(POND_SPACING));
        let (x, z) = square(place);
        if (x, z) == square(HOME_POND.centre) {
            return Some(HOME_POND);
        }
        let mut rng = HashRng::new(seed, Stream::named("ponds").at(x, z));
        let centre =
            Cell::new(x * POND_SPACING + rng.range(34..94), z * POND_SPACING + rng.range(34..94));
        let pond = Pond { centre, radius: rng.range(6..13) as f64 };
        (rng.chance(1, 3) && self.village_distance(centre) > LEVEL_METRES[1] + 30.0).then_some(pond)
    }

    fn village_distance(&self, place: Cell) -> f64 {
        self.village.map_or(f64::MAX, |(village, _)| offset(place, village.centre()).length())
    }

    /// How much of the ridge is at a place: 1 on its crest, and 0 well away from it.
    fn ridge(place: Cell) -> f64 {
        let from_crest = (offset(place, HOME.centre()) - RIDGE_METRES).abs();
        smoothstep(95.0, 0.0, from_crest.y) * smoothstep(330.0, 60.0, from_crest.x)
    }

    /// The height in metres at the corner of a cell.
    pub fn height(&self, place: Cell) -> f64 {
        let mut height: f64 =
            self.hills.iter().map(|(noise, metres)| noise.at(place) * metres).sum();
        if let Some((_, level)) = self.village {
            height = level.lerp(
                height,
                smoothstep(LEVEL_METRES[0], LEVEL_METRES[1], self.village_distance(place)),
            );
            // The wild hills give way to the ridge, so that every seed has one.
            let near_village = smoothstep(230.0, 170.0, self.village_distance(place));
            height = height.lerp(level, Self::ridge(place).min(0.7) * near_village);
        }
        height += Self::ridge(place) * 17.0;
        self.pond.map_or(height, |(pond, level)| {
            let metres = offset(place, pond.centre).length();
            level.lerp(height, smoothstep(pond.radius + 1.5, pond.radius * 2.0 + 2.0, metres))
        })
    }

    fn is_road(&self, place: Cell) -> bool {
        const CROSSROAD_METRES: i64 = 512;
        // Past a village the road is a straight track, too narrow to stop a fire in a wind.
        let wild = smoothstep(170.0, 200.0, self.village_distance(place));
        let bend = |along: i64, lane: i64| self.bends.at(Cell::new(along, lane)) * 22.0;
        let from_road = (place.z - self.road_z) as f64 - 0.5 - bend(place.x, self.road_z) * wild;
        let column = place.x.div_euclid(CROSSROAD_METRES) * CROSSROAD_METRES + CROSSROAD_METRES / 2;
        let from_crossroad = (place.x - column) as f64 - bend(place.z, column);
        from_road.abs() < 1.0 + 1.2 * (wild * 20.0).min(1.0) || from_crossroad.abs() < 2.2
    }

    /// The cover at the corner of a cell, where the ground rises by `slope` for each metre.
    pub fn cover(&self, place: Cell, slope: f64) -> Cover {
        if self.pond.is_some_and(|(pond, _)| offset(place, pond.centre).length() < pond.radius) {
            return Cover::Water;
        }
        if let Some(cover) = self.built_village().and_then(|village| village.cover(place)) {
            return cover;
        }
        if self.is_road(place) {
            return Cover::Road;
        }
        let (patch, distance) = (self.patches.at(place), self.village_distance(place));
        if distance < MEADOW_METRES + patch * 16.0 {
            let field = self.fields.at(place.x.div_euclid(26), place.z.div_euclid(18)).to_bits();
            let is_sown =
                field.is_multiple_of(3) && place.x.rem_euclid(26) > 1 && place.z.rem_euclid(18) > 1;
            return if is_sown && distance > 76.0 { Cover::Wheat } else { Cover::Grass };
        }
        // Woods ring every meadow, but leave the fire a way down from the ridge.
        let from_home = offset(place, HOME.centre());
        let is_corridor = from_home.x.abs() < 75.0 + patch * 20.0
            && (RIDGE_METRES.y - 6.0..0.0).contains(&from_home.y);
        match self.woods.at(place) + patch * 0.3 + smoothstep(260.0, 130.0, distance) * 0.45 {
            _ if is_corridor && patch > 0.25 => Cover::Scrub,
            _ if is_corridor => Cover::Grass,
            _ if slope + patch * 0.25 > 0.52 => Cover::Rock,
            growth if growth > 0.16 => Cover::Forest,
            growth if growth > 0.0 => Cover::Scrub,
            _ => Cover::Grass,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use strum::VariantArray;

    use super::*;
    use crate::world::{QUADS, chunks_around};

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn neighbours_agree_on_their_border(seed: u64, x in -24i64..24, z in -24i64..24) {
            let [own, east, south] = [(x, z), (x + 1, z), (x, z + 1)].map(|(x, z)| Generator::chunk(seed, ChunkKey { x, z }, true).0);
            prop_assert_eq!(own.heights[QUADS], south.heights[0]);
            prop_assert_eq!(own.heights.map(|row| row[QUADS]), east.heights.map(|row| row[0]));
        }
    }

    #[test]
    fn the_land_is_as_varied_at_seven_billion_km_as_at_zero() {
        let survey = |x: i64| {
            let chunks: Vec<Chunk> = chunks_around(ChunkKey { x, z: 0 }, 18)
                .map(|key| Generator::chunk(1, key, true).0)
                .collect();
            let covers = Cover::VARIANTS.iter().filter(|cover| {
                chunks.iter().any(|chunk| chunk.cover.as_flattened().contains(cover))
            });
            let relief = chunks
                .iter()
                .map(|chunk| f64::from(chunk.heights[0][0] - chunk.heights[QUADS][QUADS]).abs());
            (covers.count(), relief.sum::<f64>())
        };
        let (near, far) = (survey(0), survey(7_000_000_000_000 / 32));
        assert_eq!((near.0, far.0), (Cover::VARIANTS.len(), Cover::VARIANTS.len()));
        assert!((0.75..1.33).contains(&(far.1 / near.1)), "{near:?} and {far:?}");
    }
}
