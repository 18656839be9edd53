//! The world from above, a pixel to the metre and north at the top.

use image::RgbImage;

use super::palette::{self, Rgb};
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};
use crate::sim::{ActorKind, Burn, BurnMap, Frame, Surface};
use crate::world::{Atlas, Chunk, ChunkKey, ThingKind, cell_corner, chunk_at, chunks_apart};

/// The overview reaches at most this many chunks from its middle.
const MOST_CHUNKS: i64 = 32;

/// A chunk's cells before any fire.
pub fn land(chunk: &Chunk) -> [Rgb; TILE_CELLS] {
    let mut colors = std::array::from_fn(|cell| {
        let at = cell_corner(cell);
        palette::shade(
            palette::ground(chunk.cover_of(cell)),
            0.95 + 0.45 * (chunk.height(at + 1.0) - chunk.height(at)),
        )
    });
    for thing in &chunk.things {
        let color = match thing.kind {
            ThingKind::ThatchedHouse => palette::PLASTERS[0],
            ThingKind::TimberHouse => palette::PLASTERS[2],
            ThingKind::Well => [40, 130, 255],
            _ => continue,
        };
        thing.cells().for_each(|cell| colors[cell] = color);
    }
    colors
}

/// A cell of that land with its fire.
pub fn burnt(land: Rgb, burn: Burn) -> Rgb {
    match (burn.heat(), burn.surface()) {
        (3, _) => [255, 196, 60],
        (2, _) => [244, 92, 24],
        (_, Surface::Dug) => [96, 64, 44],
        _ if burn.used() > 0 => {
            palette::mix(land, palette::CHAR, 0.55 + 0.06 * f32::from(burn.used()))
        }
        (_, Surface::Wet) => palette::mix(land, [50, 110, 190], 0.6),
        (_, Surface::Oily) => [60, 40, 80],
        (_, Surface::Dry) => land,
    }
}

/// The player, the villagers, and all of the burn that is near enough to them.
pub fn overview(atlas: &Atlas, frame: &Frame) -> RgbImage {
    let player = chunk_at(frame.gauges.feet());
    let no_burn = BurnMap::default();
    let burn: Vec<ChunkKey> = frame.burn.changes_since(&no_burn).map(|(key, ..)| key).collect();

    let nearest = burn.iter().copied().min_by_key(|key| chunks_apart(*key, player));
    let middle = nearest.filter(|key| chunks_apart(*key, player) > MOST_CHUNKS).unwrap_or(player);
    let shown = || burn.iter().copied().filter(|key| chunks_apart(*key, middle) <= MOST_CHUNKS);
    let span = |axis: fn(ChunkKey) -> i64| {
        shown()
            .map(axis)
            .fold((axis(middle) - 4, axis(middle) + 4), |(a, b), n| (a.min(n - 1), b.max(n + 1)))
    };
    let ((west, east), (north, south)) = (span(|key| key.x), span(|key| key.z));

    let corner = ChunkKey { x: west, z: north }.cell(0);
    let mut image = RgbImage::new(
        (east - west + 1) as u32 * TILE_SIDE as u32,
        (south - north + 1) as u32 * TILE_SIDE as u32,
    );
    let mut paint = |cell: Cell, color: Rgb| {
        let pixel =
            u32::try_from(cell.x - corner.x).ok().zip(u32::try_from(cell.z - corner.z).ok());
        pixel
            .and_then(|(x, y)| image.get_pixel_mut_checked(x, y))
            .into_iter()
            .for_each(|pixel| pixel.0 = color);
    };
    for key in (west..=east).flat_map(|x| (north..=south).map(move |z| ChunkKey { x, z })) {
        key.cells()
            .zip(land(&atlas.load(key)))
            .for_each(|(cell, land)| paint(cell, burnt(land, frame.burn.at(cell))));
    }
    for villager in frame.actors.iter().filter(|actor| actor.kind() == ActorKind::Villager) {
        Cell::containing(villager.position()).disc(1).for_each(|cell| paint(cell, [90, 230, 130]));
    }
    Cell::containing(frame.gauges.feet()).disc(2).for_each(|cell| paint(cell, [255; 3]));
    image
}
