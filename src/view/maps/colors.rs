//! The colours of a map, for one square metre at a time: the land, what stands on it, and what the fire has done.

use std::collections::BTreeSet;

use crate::fire::{Cell, MaterialId, TILE_CELLS};
use crate::frame::{Burn, Frame, GroundState};
use crate::render::Rgb;
use crate::view::scene::palette;
use crate::world::{Chunk, ChunkKey, ChunkStore, Cover, ThingKind, cell_corner};

pub const HOUSE: Rgb = [214, 212, 226];

/// Ground is dark on a map, so that fire stands out by its brightness to any eye.
pub fn dimmed(ground: Rgb) -> Rgb {
    palette::shade(ground, 0.68)
}

/// Hill-shaded ground. `rise` is the height that it gains over one metre to the south-east.
pub fn shaded_ground(cover: Cover, rise: f32) -> Rgb {
    dimmed(palette::shade(cover.color(), (0.95 + 0.45 * rise).clamp(0.5, 1.2)))
}

/// A chunk's cells before any fire.
pub fn land_colors(chunk: &Chunk) -> [Rgb; TILE_CELLS] {
    let mut colors = std::array::from_fn(|cell| {
        let at = cell_corner(cell);
        shaded_ground(chunk.cover_of(cell), chunk.height(at + 1.0) - chunk.height(at))
    });
    for thing in chunk.all_things() {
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

/// The colour of a cell of land, with its fire, ash, water or digging.
pub fn burnt_color(land: Rgb, burn: Burn) -> Rgb {
    let charred = 0.55 + 0.06 * f32::from(burn.used());
    match (burn.heat(), burn.ground()) {
        (3, _) => [255, 240, 90],
        (2, _) => [255, 190, 0],
        (_, GroundState::Dug) => [62, 36, 20],
        _ if burn.used() > 0 => palette::mix(land, palette::CHAR, charred),
        (_, GroundState::Wet) => palette::mix(land, [50, 110, 190], 0.6),
        (_, GroundState::Oily) => [60, 40, 80],
        (_, GroundState::Dry) => land,
    }
}

/// The colour of a chance of burning, from pale yellow to dark purple. Each step is darker, so that
/// it reads without colour too.
pub fn chance_color(chance: f32) -> Rgb {
    const STEPS: [Rgb; 5] =
        [[255, 244, 170], [252, 176, 70], [232, 88, 44], [164, 28, 72], [66, 10, 84]];
    let place = chance.clamp(0.0, 0.9999) * (STEPS.len() - 1) as f32;
    palette::mix(STEPS[place as usize], STEPS[place as usize + 1], place.fract())
}

/// A place on a map, before any fire.
#[derive(Clone, Copy)]
pub struct MapCell {
    pub color: Rgb,
    /// Whether it can burn, on ground that the level leaves as it is.
    is_wild_fuel: bool,
}

impl MapCell {
    pub fn all_of(store: &ChunkStore, key: ChunkKey) -> [Self; TILE_CELLS] {
        let (chunk, is_wild) = (store.load(key), !store.blueprint().changes(key));
        let (colors, materials) = (land_colors(&chunk), chunk.materials());
        std::array::from_fn(|cell| Self {
            color: colors[cell],
            is_wild_fuel: is_wild && materials[cell] != MaterialId::BARE,
        })
    }

    /// One that stands for a wider stretch of wild ground, some of which may burn.
    pub fn sampled(color: Rgb) -> Self {
        Self { color, is_wild_fuel: true }
    }
}

/// A frame's two layers of fire, read as one.
///
/// On a landscape, the fine layer is exact only in chunks that the level changes or that someone has dug
/// or wetted. Elsewhere it may be missing or out of date, so fuel has burnt if either layer says so.
pub struct FireLayers<'a> {
    frame: &'a Frame,
    worked: BTreeSet<ChunkKey>,
    /// The chunks in which the fine layer has flames, and so shows the front better than coarse cells do.
    alight: BTreeSet<ChunkKey>,
}

impl<'a> FireLayers<'a> {
    pub fn of(frame: &'a Frame) -> Self {
        let chunks_with = |is_so: fn(Burn) -> bool| {
            let patches = frame.burn.patches();
            let found = patches.filter(|(_, patch)| patch.iter().any(|cell| is_so(Burn(*cell))));
            found.map(|(key, _)| key).collect()
        };
        let is_worked = |burn: Burn| matches!(burn.ground(), GroundState::Dug | GroundState::Wet);
        Self { frame, worked: chunks_with(is_worked), alight: chunks_with(Burn::is_burning) }
    }

    pub fn at(&self, cell: Cell, place: MapCell) -> Burn {
        const ALIGHT: Burn = Burn(2);
        let (fine, (key, _)) = (self.frame.burn.at(cell), ChunkKey::locate(cell));
        let is_exact = fine.has_caught() || !place.is_wild_fuel || self.worked.contains(&key);
        match self.frame.arrivals.at(cell).filter(|_| !is_exact) {
            Some(arrival) if arrival.is_front && self.alight.contains(&key) => fine,
            Some(arrival) if arrival.is_front => ALIGHT,
            Some(_) => Burn::ASH,
            None => fine,
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::{Vec2, Vec3, vec2};
    use strum::VariantArray;

    use super::*;

    /// Lightness and blue against yellow, which are left to one who cannot tell red from green.
    /// `red` is its share of their lightness: about 0.11 with no long cones, and 0.29 with no middle ones.
    fn seen(color: Rgb, red: f32) -> Vec2 {
        let light = Vec3::from(color.map(|part| (f32::from(part) / 255.0).powf(2.2)));
        vec2(light.x * red + light.y * (1.0 - red), light.z).powf(1.0 / 2.2)
    }

    #[test]
    fn fire_ash_and_houses_are_told_from_all_ground_without_red_and_green() {
        let grounds = Cover::VARIANTS.iter().map(|cover| dimmed(cover.color()));
        for (red, ground) in grounds.flat_map(|ground| [(0.11, ground), (0.29, ground)]) {
            let apart = |a: Rgb, b: Rgb| seen(a, red).distance(seen(b, red));
            for fire in [2, 3].map(|heat| burnt_color(ground, Burn(heat))) {
                assert!(apart(fire, ground) > 0.3 && apart(fire, HOUSE) > 0.3, "{ground:?}");
            }
            let ash = burnt_color(ground, Burn::ASH);
            assert!(apart(HOUSE, ground) > 0.3 && apart(ash, ground) > 0.1, "{ground:?}");
        }
    }
}
