//! The covers that have a sharp border, as a texture round the camera: road, stone, wheat and water.
//!
//! A chunk has one cover for each square of 2 m, and drawing those squares would give every pond a sawtooth
//! edge. So each cover's channel is blurred, and the shaders draw it wherever the filtered value is over a
//! threshold. That rounds the steps off, and keeps the border sharp at any distance.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::chunks::Terrain;
use crate::render::{COVER_MAP, square_image};
use crate::view::scene::ViewState;
use crate::world::{ChunkKey, Cover, QUADS, SIGHT_CHUNKS};

const SIDE: usize = 2 * SIGHT_CHUNKS as usize * QUADS;
/// A border is where a channel passes this. It is `BORDER` in `ground_colors.wgsl`.
const BORDER: u8 = 110;

/// What a chunk's ground shows, which decides the cheapest material that can draw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Wild,
    Bordered,
    Water,
}

#[derive(Resource, Default)]
pub struct CoverMap {
    centre: Option<ChunkKey>,
    details: HashMap<ChunkKey, Detail>,
}

impl CoverMap {
    pub fn detail(&self, key: ChunkKey) -> Detail {
        self.details.get(&key).copied().unwrap_or(Detail::Wild)
    }
}

/// Cobbles are both road and stone.
fn channels(cover: Cover) -> [u8; 4] {
    use Cover::*;
    let all = [&[Road, Cobbles][..], &[Rock, Cobbles], &[Wheat], &[Water]];
    all.map(|covers| 255 * u8::from(covers.contains(&cover)))
}

/// The middle weighs three times as much as each neighbour, so a track one square wide is kept.
fn blurred(texels: &[[u8; 4]]) -> Vec<[u8; 4]> {
    let pass = |bytes: &[u8], step: usize| {
        let mut sums = bytes.to_vec();
        let threes = bytes.iter().zip(&bytes[step..]).zip(&bytes[2 * step..]);
        for (sum, ((before, own), after)) in sums[step..].iter_mut().zip(threes) {
            *sum = ((u16::from(*before) + 3 * u16::from(*own) + u16::from(*after)) / 5) as u8;
        }
        sums
    };
    pass(&pass(texels.as_flattened(), 4), 4 * SIDE).as_chunks().0.to_vec()
}

pub fn update(
    view: Res<ViewState>,
    terrain: Res<Terrain>,
    mut map: ResMut<CoverMap>,
    mut images: ResMut<Assets<Image>>,
) -> Result {
    let centre = view.eye.chunk();
    if map.centre.replace(centre) == Some(centre) && !terrain.is_changed() {
        return Ok(());
    }
    let rows = |key: ChunkKey| {
        let [x, z] =
            [key.x - centre.x, key.z - centre.z].map(|n| (n + SIGHT_CHUNKS) as usize * QUADS);
        (z..z + QUADS).map(move |row| row * SIDE + x..row * SIDE + x + QUADS)
    };
    let is_within = |key: ChunkKey| {
        [key.x - centre.x, key.z - centre.z]
            .iter()
            .all(|n| (-SIGHT_CHUNKS..SIGHT_CHUNKS).contains(n))
    };
    let chunks = || terrain.in_range().filter(|(key, _)| is_within(*key));
    let mut texels = vec![[0; 4]; SIDE * SIDE];
    for (key, loaded) in chunks() {
        for (row, covers) in rows(key).zip(&loaded.chunk.cover) {
            texels[row].copy_from_slice(&covers.map(channels));
        }
    }
    let texels = blurred(&texels);
    let detail = |key: ChunkKey| {
        let all = rows(key).flat_map(|row| &texels[row]);
        match all.fold([0; 4], |most, texel| [0, 1, 2, 3].map(|n| texel[n].max(most[n]))) {
            [.., water] if water > 0 => Detail::Water,
            // A neighbour's cover may reach over the border from half of this.
            most if most.iter().any(|value| *value > BORDER / 3) => Detail::Bordered,
            _ => Detail::Wild,
        }
    };
    map.details = chunks().map(|(key, _)| (key, detail(key))).collect();
    Ok(images.insert(&COVER_MAP, square_image(SIDE, &texels))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_square_of_a_narrow_winding_track_stays_inside_its_border_and_its_verges_outside() {
        let track = [(9, 9), (9, 10), (9, 11), (10, 11), (10, 12), (11, 12), (12, 12), (13, 12)];
        let mut texels = vec![[0; 4]; SIDE * SIDE];
        track.iter().for_each(|(x, z)| texels[z * SIDE + x] = channels(Cover::Road));
        for (n, [road, ..]) in blurred(&texels).into_iter().enumerate() {
            assert_eq!(road > BORDER, track.contains(&(n % SIDE, n / SIDE)), "{n}: {road}");
        }
    }
}
