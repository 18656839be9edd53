//! The world from above, a pixel to the metre and north at the top.

use image::RgbImage;

use super::palette::{self, Rgb};
use crate::fire::{Cell, RegionKey, TILE_CELLS, TILE_SIDE};
use crate::sim::{Arrival, ArrivalMap, Burn, Frame, Surface};
use crate::world::{Chunk, ChunkKey, ChunkStore, ThingKind, cell_corner, chunk_at, chunks_apart};

/// The overview reaches at most this many chunks from its middle.
const MAX_CHUNKS: i64 = 32;
const HOUSE: Rgb = [214, 212, 226];

/// Ground is dark on a map, so that fire stands out by its brightness to any eye.
pub(super) fn dimmed(ground: Rgb) -> Rgb {
    palette::shade(ground, 0.68)
}

/// A chunk's cells before any fire.
pub fn land(chunk: &Chunk) -> [Rgb; TILE_CELLS] {
    let mut colors = std::array::from_fn(|cell| {
        let at = cell_corner(cell);
        let rise = chunk.height(at + 1.0) - chunk.height(at);
        dimmed(palette::shade(
            palette::ground(chunk.cover_of(cell)),
            (0.95 + 0.45 * rise).clamp(0.5, 1.2),
        ))
    });
    for thing in chunk.things_and_guests() {
        let color = match thing.kind {
            _ if thing.traits.gives_water => [40, 130, 255],
            _ if thing.is_building() => HOUSE,
            ThingKind::Wall | ThingKind::Model => palette::IRON,
            ThingKind::Fence => palette::BEAM,
            ThingKind::SafeGround => [70, 140, 160],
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
        (3, _) => [255, 240, 90],
        (2, _) => [255, 190, 0],
        (_, Surface::Dug) => [62, 36, 20],
        _ if burn.used() > 0 => palette::mix(land, palette::CHAR, charred),
        (_, Surface::Wet) => palette::mix(land, [50, 110, 190], 0.6),
        (_, Surface::Oily) => [60, 40, 80],
        (_, Surface::Dry) => land,
    }
}

/// Where a landscape's fire has no fine cells, its coarse ones stand in.
pub(super) fn burn_at(frame: &Frame, cell: Cell) -> Burn {
    const ALIGHT: Burn = Burn(2);
    // Just beyond the fine cells, a chunk has a patch with only the odd cell of an ember in it.
    let is_coarse = |_: &Arrival| {
        let (region, index) = RegionKey::locate(cell);
        let middle = region.middle(index);
        frame.burn.patch(ChunkKey::locate(cell).0).is_none()
            || middle.disc(1).filter(|near| frame.burn.at(*near).used() > 0).count() <= 1
    };
    let fine = frame.burn.at(cell);
    match frame.arrivals.at(cell).filter(|_| fine == Burn(0)).filter(is_coarse) {
        Some(arrival) if arrival.is_front => ALIGHT,
        Some(_) => Burn::ASH,
        None => fine,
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
        Cell::containing(villager.position())
            .disc(1)
            .for_each(|cell| paint(cell, palette::VILLAGER));
    }
    Cell::containing(frame.gauges.feet()).disc(2).for_each(|cell| paint(cell, [255; 3]));
    image
}

#[cfg(test)]
mod tests {
    use bevy::math::{Vec2, Vec3, vec2};

    use super::*;
    use crate::world::Cover;

    /// Lightness and blue against yellow, which are left to one who cannot tell red from green.
    /// `red` is its share of their lightness: about 0.11 with no long cones, and 0.29 with no middle ones.
    fn seen(color: Rgb, red: f32) -> Vec2 {
        let light = Vec3::from(color.map(|part| (f32::from(part) / 255.0).powf(2.2)));
        vec2(light.x * red + light.y * (1.0 - red), light.z).powf(1.0 / 2.2)
    }

    #[test]
    fn fire_ash_and_houses_are_told_from_all_ground_without_red_and_green() {
        let grounds = Cover::ALL.map(|cover| dimmed(palette::ground(cover)));
        for (red, ground) in [0.11, 0.29].into_iter().flat_map(|red| grounds.map(|it| (red, it))) {
            let apart = |a: Rgb, b: Rgb| seen(a, red).distance(seen(b, red));
            for fire in [2, 3].map(|heat| burnt(ground, Burn(heat))) {
                assert!(apart(fire, ground) > 0.3 && apart(fire, HOUSE) > 0.3, "{ground:?}");
            }
            let ash = burnt(ground, Burn::ASH);
            assert!(apart(HOUSE, ground) > 0.3 && apart(ash, ground) > 0.1, "{ground:?}");
        }
    }
}
