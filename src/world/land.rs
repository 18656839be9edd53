//! The shape of the ground and what covers it.

use bevy::math::{DVec2, FloatExt, dvec2};

use super::chunk::{HEIGHT_STEPS_PER_METRE, sample_heights, vertex_cell};
use super::noise::Noise;
use super::village::{HOME, Village, road_line};
use super::{Chunk, ChunkKey, Cover, QUAD_METRES};
use crate::fire::Cell;
use crate::rng::{HashRng, Stream};

/// Each wavelength of the hills, with its height in metres.
const HILLS: [(&str, i64, f64); 4] =
    [("downs", 400, 26.0), ("hills", 150, 13.0), ("knolls", 56, 3.0), ("bumps", 18, 0.5)];
/// A village's ground is level out to the first of these metres, and wild from the second.
const VALE: [f64; 2] = [72.0, 160.0];
/// Round a village, out to about this many metres, there is only grass and wheat.
const MEADOW: f64 = 118.0;
/// At most one pond lies in each square of this many metres, wholly inside it.
const POND_SPACING: i64 = 128;
/// The crest that the fire comes over, and the pond beside the road, from the home village.
const RIDGE: DVec2 = dvec2(0.0, -165.0);
const HOME_POND: Pond = Pond { centre: Cell::new(-22, -44), radius: 6.0 };

/// 0 at `from`, 1 at `to`, and smooth at both.
pub(super) fn ease(from: f64, to: f64, value: f64) -> f64 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

fn offset(place: Cell, from: Cell) -> DVec2 {
    dvec2((place.x - from.x) as f64, (place.z - from.z) as f64)
}

#[derive(Clone, Copy)]
struct Pond {
    centre: Cell,
    radius: f64,
}

/// The generator, set up for one chunk.
struct Land {
    hills: [(Noise, f64); 4],
    woods: Noise,
    patches: Noise,
    bends: Noise,
    fields: Stream,
    /// With the height of its ground.
    village: Option<(Village, f64)>,
    pond: Option<(Pond, f64)>,
    road_z: i64,
    /// Whether the village, if there is one, is built. Its meadow is there in any case.
    is_built: bool,
}

/// The generator's height at the least corner of a cell, in metres.
pub(super) fn height(seed: u64, place: Cell) -> f64 {
    Land::new(seed, ChunkKey::locate(place).0).height(place)
}

/// The generator's cover at a place, were it level.
pub(super) fn cover(seed: u64, place: Cell) -> Cover {
    Land::new(seed, ChunkKey::locate(place).0).cover(place, 0.0)
}

/// A chunk with nothing on it, and the village that is built in its region.
pub(super) fn generate(seed: u64, key: ChunkKey, has_home: bool) -> (Chunk, Option<Village>) {
    let mut land = Land::new(seed, key);
    land.is_built = has_home || land.village.is_some_and(|(village, _)| village != HOME);
    let heights = sample_heights(key, |cell| land.height(cell));
    let cover = std::array::from_fn(|z| {
        std::array::from_fn(|x| {
            let rise =
                [heights[z][x + 1], heights[z + 1][x]].map(|next| f64::from(next - heights[z][x]));
            let slope =
                DVec2::from(rise).length() / f64::from(HEIGHT_STEPS_PER_METRE * QUAD_METRES);
            land.cover(vertex_cell(key, x, z).offset(1, 1), slope)
        })
    });
    (Chunk { heights, cover, things: Vec::new(), guests: Vec::new() }, land.built())
}

impl Land {
    fn new(seed: u64, key: ChunkKey) -> Self {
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

    fn built(&self) -> Option<Village> {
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
        (rng.chance(1, 3) && self.village_distance(centre) > VALE[1] + 30.0).then_some(pond)
    }

    fn village_distance(&self, place: Cell) -> f64 {
        self.village.map_or(f64::MAX, |(village, _)| offset(place, village.centre()).length())
    }

    /// From 1 on the crest north of the home village to 0 well away from it.
    fn ridge(place: Cell) -> f64 {
        let from_crest = (offset(place, HOME.centre()) - RIDGE).abs();
        ease(95.0, 0.0, from_crest.y) * ease(330.0, 60.0, from_crest.x)
    }

    fn height(&self, place: Cell) -> f64 {
        let mut height: f64 =
            self.hills.iter().map(|(noise, metres)| noise.at(place) * metres).sum();
        if let Some((_, level)) = self.village {
            height = level.lerp(height, ease(VALE[0], VALE[1], self.village_distance(place)));
            // The wild hills give way to the ridge, so that every seed has one.
            let near_village = ease(230.0, 170.0, self.village_distance(place));
            height = height.lerp(level, Self::ridge(place).min(0.7) * near_village);
        }
        height += Self::ridge(place) * 17.0;
        self.pond.map_or(height, |(pond, level)| {
            let metres = offset(place, pond.centre).length();
            level.lerp(height, ease(pond.radius + 1.5, pond.radius * 2.0 + 2.0, metres))
        })
    }

    fn is_road(&self, place: Cell) -> bool {
        const CROSSROAD_SPACING: i64 = 512;
        // Past a village the road is a straight track, too narrow to stop a fire in a wind.
        let wild = ease(170.0, 200.0, self.village_distance(place));
        let bend = |along: i64, lane: i64| self.bends.at(Cell::new(along, lane)) * 22.0;
        let from_road = (place.z - self.road_z) as f64 - 0.5 - bend(place.x, self.road_z) * wild;
        let column =
            place.x.div_euclid(CROSSROAD_SPACING) * CROSSROAD_SPACING + CROSSROAD_SPACING / 2;
        let from_crossroad = (place.x - column) as f64 - bend(place.z, column);
        from_road.abs() < 1.0 + 1.2 * (wild * 20.0).min(1.0) || from_crossroad.abs() < 2.2
    }

    fn cover(&self, place: Cell, slope: f64) -> Cover {
        if self.pond.is_some_and(|(pond, _)| offset(place, pond.centre).length() < pond.radius) {
            return Cover::Water;
        }
        if let Some(cover) = self.built().and_then(|village| village.cover(place)) {
            return cover;
        }
        if self.is_road(place) {
            return Cover::Road;
        }
        let (patch, distance) = (self.patches.at(place), self.village_distance(place));
        if distance < MEADOW + patch * 16.0 {
            let field = self.fields.at(place.x.div_euclid(26), place.z.div_euclid(18)).to_bits();
            let is_sown =
                field.is_multiple_of(3) && place.x.rem_euclid(26) > 1 && place.z.rem_euclid(18) > 1;
            return if is_sown && distance > 76.0 { Cover::Wheat } else { Cover::Grass };
        }
        // Woods ring every meadow, but leave the fire a way down from the ridge.
        let from_home = offset(place, HOME.centre());
        let is_corridor =
            from_home.x.abs() < 75.0 + patch * 20.0 && (RIDGE.y - 6.0..0.0).contains(&from_home.y);
        match self.woods.at(place) + patch * 0.3 + ease(260.0, 130.0, distance) * 0.45 {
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

    use super::*;
    use crate::world::{QUADS, chunks_around};

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn neighbours_agree_on_their_border(seed: u64, x in -24i64..24, z in -24i64..24) {
            let [own, east, south] = [(x, z), (x + 1, z), (x, z + 1)].map(|(x, z)| generate(seed, ChunkKey { x, z }, true).0);
            prop_assert_eq!(own.heights[QUADS], south.heights[0]);
            prop_assert_eq!(own.heights.map(|row| row[QUADS]), east.heights.map(|row| row[0]));
        }
    }

    #[test]
    fn the_land_is_as_varied_at_seven_billion_km_as_at_zero() {
        let survey = |x: i64| {
            let chunks: Vec<Chunk> = chunks_around(ChunkKey { x, z: 0 }, 18)
                .map(|key| generate(1, key, true).0)
                .collect();
            let covers = Cover::ALL.iter().filter(|cover| {
                chunks.iter().any(|chunk| chunk.cover.as_flattened().contains(cover))
            });
            let relief = chunks
                .iter()
                .map(|chunk| f64::from(chunk.heights[0][0] - chunk.heights[QUADS][QUADS]).abs());
            (covers.count(), relief.sum::<f64>())
        };
        let (near, far) = (survey(0), survey(7_000_000_000_000 / 32));
        assert_eq!((near.0, far.0), (Cover::ALL.len(), Cover::ALL.len()));
        assert!((0.75..1.33).contains(&(far.1 / near.1)), "{near:?} and {far:?}");
    }
}
