//! Sums up how much each chunk smokes, and of what. Smoke is seen from afar, so this covers the whole
//! world and not only the chunks in range. A chunk is summed again only when its burn has changed.

use std::collections::BTreeMap;
use std::ops::Add;
use std::sync::Arc;

use bevy::prelude::*;

use crate::fire::TILE_CELLS;
use crate::frame::{Burn, BurnMap, GroundState, Patch};
use crate::view::scene::ViewState;
use crate::world::{Chunk, ChunkKey, ChunkStore, Cover, cell_corner};

/// Warm and wet.
pub const STEAMING: Burn = Burn(1 | (GroundState::Wet as u8) << 5);

/// Sums over some cells, each weighted by its power. One burning square metre of grass has a power of 1.
/// Since all are sums, two sources can be added.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SmokeSource {
    pub power: f32,
    /// The parts of the power that are flame, black smoke and steam.
    pub flame: f32,
    pub soot: f32,
    pub steam: f32,
    /// The weighted sums of the position from some corner, and of its horizontal distance squared.
    place: Vec3,
    squares: f32,
}

/// How a cell smokes, unless it is cold. What the rain has put out goes on steaming.
fn warm(cell: u8, is_raining: bool) -> Option<Burn> {
    let is_quenched = is_raining && (1..Burn::BURNT_OUT).contains(&Burn(cell).used());
    if Burn(cell).heat() > 0 { Some(Burn(cell)) } else { is_quenched.then_some(STEAMING) }
}

impl SmokeSource {
    pub fn cell(burn: Burn, cover: Cover, is_house: bool, place: Vec3) -> Self {
        let (power, soot) = match (burn.heat(), burn.ground(), cover) {
            (0, ..) => (0.0, 0.0),
            (_, GroundState::Wet, _) => (0.8, 0.0),
            (1, ..) => (0.2 * f32::from(burn.used() > 0), 0.0),
            (_, GroundState::Oily, _) => (6.0, 1.0),
            _ if is_house => (4.0, 1.0),
            (.., Cover::Forest | Cover::Scrub) => (1.6, 0.4),
            _ => (1.0, 0.0),
        };
        Self {
            power,
            flame: power * f32::from(burn.is_burning()),
            soot: power * soot,
            steam: power * f32::from(burn.ground() == GroundState::Wet),
            place: place * power,
            squares: place.xz().length_squared() * power,
        }
    }

    fn of(chunk: &Chunk, patch: &Patch, is_raining: bool) -> Self {
        let mut is_house = [false; TILE_CELLS];
        let houses = chunk.all_things().filter(|thing| thing.is_building());
        houses.flat_map(|house| house.cells()).for_each(|cell| is_house[cell] = true);
        let warm = (0..TILE_CELLS).filter_map(|cell| Some((cell, warm(patch[cell], is_raining)?)));
        warm.fold(Self::default(), |sum, (cell, burn)| {
            let at = cell_corner(cell) + 0.5;
            let place = at.extend(chunk.height(at)).xzy();
            sum + Self::cell(burn, chunk.cover_of(cell), is_house[cell], place)
        })
    }

    pub fn times(self, count: f32) -> Self {
        let [power, flame, soot, steam, squares] =
            [self.power, self.flame, self.soot, self.steam, self.squares].map(|sum| sum * count);
        Self { power, flame, soot, steam, place: self.place * count, squares }
    }

    /// The same source, with `offset` added to each position.
    pub fn shifted(self, offset: Vec3) -> Self {
        let added =
            2.0 * offset.xz().dot(self.place.xz()) + offset.xz().length_squared() * self.power;
        Self { place: self.place + offset * self.power, squares: self.squares + added, ..self }
    }

    pub fn centre(&self) -> Vec3 {
        self.place / self.power
    }

    /// The root mean square of its cells' horizontal distances from the centre, in metres.
    pub fn spread(&self) -> f32 {
        (self.squares / self.power - self.centre().xz().length_squared()).max(0.0).sqrt()
    }
}

impl Add for SmokeSource {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            power: self.power + other.power,
            flame: self.flame + other.flame,
            soot: self.soot + other.soot,
            steam: self.steam + other.steam,
            place: self.place + other.place,
            squares: self.squares + other.squares,
        }
    }
}

#[derive(Resource, Default)]
pub struct SmokeSources {
    /// Each keeps its chunk, which may be too far off for streaming to deliver.
    warm: BTreeMap<ChunkKey, (SmokeSource, Arc<Chunk>)>,
    gathered_from: BurnMap,
    store: Arc<ChunkStore>,
    is_raining: bool,
}

impl SmokeSources {
    pub fn iter(&self) -> impl Iterator<Item = (ChunkKey, SmokeSource)> {
        let all = self.warm.iter().map(|(key, (source, _))| (*key, *source));
        all.filter(|(_, source)| source.power > 0.0)
    }

    pub fn follow(&mut self, store: &Arc<ChunkStore>, map: &BurnMap, is_raining: bool) {
        if !Arc::ptr_eq(&self.store, store) || self.is_raining != is_raining {
            *self = Self { store: Arc::clone(store), is_raining, ..default() };
        }
        self.warm.retain(|key, _| map.patch(*key).is_some());
        for (key, _, patch) in map.changes_since(&self.gathered_from) {
            let known = self.warm.remove(&key).map(|(_, chunk)| chunk);
            if patch.iter().any(|cell| warm(*cell, is_raining).is_some()) {
                let chunk = known.unwrap_or_else(|| store.peek(key));
                self.warm.insert(key, (SmokeSource::of(&chunk, patch, is_raining), chunk));
            }
        }
        self.gathered_from = map.clone();
    }
}

pub fn gather(view: Res<ViewState>, mut sources: ResMut<SmokeSources>) {
    sources.follow(&view.store, &view.frame.burn, view.frame.weather.rain > 0.0);
}

#[cfg(test)]
mod tests {
    use super::*;

    const BURNING: u8 = 2;

    #[test]
    fn the_sources_depend_only_on_the_frame() {
        let (store, keys) = (ChunkStore::generated(1), [-3, 90].map(|x| ChunkKey { x, z: -4 }));
        let mut maps = vec![BurnMap::default()];
        for (key, cells) in [(keys[0], 40), (keys[1], 7), (keys[0], 0), (keys[1], 90)] {
            let mut map = maps[maps.len() - 1].clone();
            map.set(key, std::array::from_fn(|n| BURNING * u8::from(n < cells)));
            maps.push(map);
        }
        let mut played = SmokeSources::default();
        for (moment, count) in [(1, 1), (2, 2), (3, 1), (4, 1), (2, 2), (1, 1), (0, 0)] {
            let mut fresh = SmokeSources::default();
            played.follow(&store, &maps[moment], false);
            fresh.follow(&store, &maps[moment], false);
            assert!(played.iter().eq(fresh.iter()) && played.iter().count() == count);
        }
    }

    #[test]
    fn two_sources_have_their_middle_as_centre_and_half_their_gap_as_spread() {
        let cell = SmokeSource::cell(Burn(BURNING), Cover::Grass, false, vec3(1.0, 5.0, 2.0));
        let both = cell + cell.shifted(Vec3::X * 60.0);
        assert_eq!((both.centre(), both.spread()), (vec3(31.0, 5.0, 2.0), 30.0));
    }
}
