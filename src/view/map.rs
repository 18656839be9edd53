//! The world from above, a pixel to the metre and north at the top.

use image::RgbImage;

use super::palette::{self, Rgb};
use crate::fire::{Cell, TILE_CELLS, TILE_SIDE};
use crate::sim::{ArrivalMap, Burn, Frame, Surface};
use crate::world::{Chunk, ChunkKey, ChunkStore, ThingKind, cell_corner, chunk_at, chunks_apart};

/// The overview reaches at most this many chunks from its middle.
const MAX_CHUNKS: i64 = 32;

/// A chunk's cells before any fire.
pub fn land(chunk: &Chunk) -> [Rgb; TILE_CELLS] {
    let mut colors = std::array::from_fn(|cell| {
        let at = cell_corner(cell);
        let rise = chunk.height(at + 1.0) - chunk.height(at);
        palette::shade(palette::ground(chunk.cover_of(cell)), 0.95 + 0.45 * rise)
    });
    for thing in chunk.things_and_guests() {
        let color = match thing.kind {
            _ if thing.traits.gives_water => [40, 130, 255],
            ThingKind::ThatchedHouse => palette::PLASTERS[0],
            _ if thing.is_building() => palette::PLASTERS[2],
            ThingKind::Wall | ThingKind::Model => palette::IRON,
            ThingKind::Fence => palette::BEAM,
            ThingKind::SafeGround => [96, 150, 112],
            _ => continue,
        };
        thing.cells().for_each(|cell| colors[cell] = color);
    }
    colors
}

/// A cell of that land with its fire.
pub fn burnt(land: Rgb, burn: Burn) -> Rgb {
    let charred = 0.55 + 0.06 * f32::from(burn.used());
    match (burn.heat(), burn.surface()) {
        (3, _) => [255, 196, 60],
        (2, _) => [244, 92, 24],
        (_, Surface::Dug) => [96, 64, 44],
        _ if burn.used() > 0 => palette::mix(land, palette::CHAR, charred),
        (_, Surface::Wet) => palette::mix(land, [50, 110, 190], 0.6),
        (_, Surface::Oily) => [60, 40, 80],
        (_, Surface::Dry) => land,
    }
}

/// Where a landscape's fire has no fine cells, its coarse ones stand in.
fn burn_at(frame: &Frame, cell: Cell) -> Burn {
    const ALIGHT: Burn = Burn(2);
    const ASH: Burn = Burn(Burn::BURNT_OUT << 2);
    match frame.arrivals.at(cell).filter(|_| frame.burn.patch(ChunkKey::locate(cell).0).is_none()) {
        Some(arrival) if arrival.is_front => ALIGHT,
        Some(_) => ASH,
        None => frame.burn.at(cell),
    }
}

/// The player, the villagers, and all of the burn that is near enough to them.
pub fn overview(store: &ChunkStore, frame: &Frame) -> RgbImage {
    let player = chunk_at(frame.gauges.feet());
    let wide = frame.arrivals.patches().flat_map(|(key, patch)| ArrivalMap::burnt_in(key, patch));
    let wide = wide.map(|(cell, _)| ChunkKey::locate(cell).0);
    let burn: Vec<ChunkKey> = frame.burn.patches().map(|(key, _)| key).chain(wide).collect();

    let nearest = burn.iter().copied().min_by_key(|key| chunks_apart(*key, player));
    let middle = nearest.filter(|key| chunks_apart(*key, player) > MAX_CHUNKS).unwrap_or(player);
    let shown = || burn.iter().copied().filter(|key| chunks_apart(*key, middle) <= MAX_CHUNKS);
    let span = |axis: fn(ChunkKey) -> i64| {
        let least = (axis(middle) - 4, axis(middle) + 4);
        shown().map(axis).fold(least, |(a, b), n| (a.min(n - 1), b.max(n + 1)))
    };
    let ((west, east), (north, south)) = (span(|key| key.x), span(|key| key.z));

    let corner = ChunkKey { x: west, z: north }.cell(0);
    let pixels = |first: i64, last: i64| (last - first + 1) as u32 * TILE_SIDE as u32;
    let mut image = RgbImage::new(pixels(west, east), pixels(north, south));
    let mut paint = |cell: Cell, color: Rgb| {
        let [x, y] =
            [cell.x - corner.x, cell.z - corner.z].map(|n| n.try_into().unwrap_or(u32::MAX));
        image.get_pixel_mut_checked(x, y).into_iter().for_each(|pixel| pixel.0 = color);
    };
    for key in (west..=east).flat_map(|x| (north..=south).map(move |z| ChunkKey { x, z })) {
        let cells = key.cells().zip(land(&store.load(key)));
        cells.for_each(|(cell, land)| paint(cell, burnt(land, burn_at(frame, cell))));
    }
    for villager in frame.villagers() {
        Cell::containing(villager.position()).disc(1).for_each(|cell| paint(cell, [90, 230, 130]));
    }
    Cell::containing(frame.gauges.feet()).disc(2).for_each(|cell| paint(cell, [255; 3]));
    image
}
