//! Wild fuel as heat. A cell that catches turns into one of three materials, chosen by the length
//! of its flames, and burns as any material does. So it lights houses, and they light the wild
//! fuel beside them in turn.

use std::collections::BTreeSet;

use bevy::math::IVec2;

use super::fan::NEIGHBOURS;
use super::front::{QUENCHABLE_CENTIMETRES, metres_between, shifted};
use super::grid::NEVER;
use super::wildland::{Wildland, is_wet};
use crate::fire::tile::Tile;
use crate::fire::{Cell, FireField, FireMaterial, MaterialId, Materials};
use crate::fire::{TILE_CELLS, TILE_SIDE, TileKey};

/// Flames under four feet can be fought by hand.
const LOW_CENTIMETRES: u16 = 120;
/// What a cell is given as it catches.
const FLAMING_HEAT: u16 = 9000;

/// Fills the four slots of wild fuel. None of them throws embers, since heat is only kept in some
/// places, and fire would jump further there than elsewhere.
pub(super) fn add_wild_materials(materials: &mut Materials) {
    let bare = Materials::default()[MaterialId::BARE];
    let alight = |fuel, burn_rate| FireMaterial { flashpoint_kelvin: 40, fuel, burn_rate, ..bare };
    materials[MaterialId::WILD] = FireMaterial { flashpoint_kelvin: u16::MAX, fuel: 1300, ..bare };
    materials[MaterialId::LOW_FLAMES] = alight(700, 14);
    materials[MaterialId::HIGH_FLAMES] = alight(1300, 22);
    materials[MaterialId::FIERCE_FLAMES] = alight(3000, 40);
}

impl Wildland {
    /// The dry, burnt cells of a tile that share a side with one that fire is on its way to.
    fn front_in(&mut self, key: TileKey, Tile { planes, bed }: &Tile) -> Vec<Cell> {
        let (spread, side) = (&mut self.spread, TILE_SIDE as i32);
        let (is_fine, now) = (spread.is_fine(key), spread.now);
        let seen = if is_fine { None } else { spread.interpolate(key) };
        let may_be_unburnt = |at: &IVec2| {
            !(0..side).contains(&(at.x | at.y))
                || bed.material[(at.y * side + at.x) as usize] == MaterialId::WILD.0
        };
        let mut is_due = |at: IVec2| match &seen {
            Some(seen) => (now + 1..NEVER).contains(&seen.time(at)),
            None => {
                let site = spread.grid.site(shifted(key.cell(0), at));
                is_fine && site.is_fine && spread.grid.is_due(site)
            }
        };
        let is_ash =
            |n: &usize| MaterialId(bed.material[*n]).is_flames() && planes.moisture[*n] == 0;
        let mut front: Vec<Cell> = (0..TILE_CELLS).filter(is_ash).map(|n| key.cell(n)).collect();
        front.retain(|cell| {
            let at = metres_between(key.cell(0), *cell);
            NEIGHBOURS[..4].iter().map(|side| at + *side).filter(may_be_unburnt).any(&mut is_due)
        });
        front
    }
}

impl FireField {
    pub(super) fn set_alight(
        &mut self,
        cell: Cell,
        flame_centimetres: u16,
        heated: &mut BTreeSet<TileKey>,
    ) {
        let material = match flame_centimetres {
            ..LOW_CENTIMETRES => MaterialId::LOW_FLAMES,
            LOW_CENTIMETRES..=QUENCHABLE_CENTIMETRES => MaterialId::HIGH_FLAMES,
            _ => MaterialId::FIERCE_FLAMES,
        };
        self.kindle(cell, material, self.materials[material].fuel.saturating_sub(1), heated);
    }

    /// Gives a cell fuel and heat. With no room for another warm tile, it burns away at once.
    fn kindle(
        &mut self,
        cell: Cell,
        material: MaterialId,
        fuel: u16,
        heated: &mut BTreeSet<TileKey>,
    ) {
        let (key, _) = TileKey::locate(cell);
        let has_room = self.has_room_for(key);
        self.put(cell, material, if has_room { fuel } else { 0 });
        if has_room {
            let (planes, index) = self.edit(cell);
            planes.heat[index] = planes.heat[index].max(FLAMING_HEAT);
            self.warm.entry(key).or_default();
            heated.insert(key);
        }
    }

    /// Notes which neighbours the new heat in these tiles can reach.
    pub(super) fn note_heated(&mut self, heated: BTreeSet<TileKey>) {
        for key in heated {
            self.warm.insert(key, self.tiles[&key].planes.reach());
        }
    }

    /// Sets alight the fine cells that have just caught, where heat is kept.
    pub(super) fn kindle_caught(&mut self, heated: &mut BTreeSet<TileKey>) {
        let Some(wild) = &mut self.wildland else { return };
        let tile = |(cell, _): &(Cell, u16)| TileKey::locate(*cell).0;
        let mut caught = std::mem::take(&mut wild.spread.caught);
        caught.sort_by_key(tile);
        let mut by_tile: Vec<_> = caught.chunk_by(|a, b| tile(a) == tile(b)).collect();
        by_tile.retain(|cells| wild.holds_heat(tile(&cells[0])));
        for (cell, centimetres) in by_tile.into_iter().flatten() {
            self.set_alight(*cell, *centimetres, heated);
        }
    }

    /// Gives the cells at the front more heat and fuel, so that a creeping fire stays alight.
    pub(super) fn stoke_front(&mut self, heated: &mut BTreeSet<TileKey>) {
        let Some(wild) = &mut self.wildland else { return };
        let mut keys: BTreeSet<TileKey> = wild.watched_tiles().into_iter().collect();
        keys.extend(self.warm.keys().filter(|key| wild.is_worked(**key)));
        let tiles = keys.into_iter().filter_map(|key| Some((key, self.tiles.get(&key)?)));
        let front: Vec<Cell> = tiles.flat_map(|(key, tile)| wild.front_in(key, tile)).collect();
        for cell in front {
            let state = self.cell(cell);
            let fuel = state.fuel.max(self.materials[state.material].fuel / 2);
            self.kindle(cell, state.material, fuel, heated);
        }
    }

    pub(super) fn light_beside_materials(&mut self) {
        let Some(wild) = &mut self.wildland else { return };
        let is_material = |slot: u8| (1..MaterialId::WILD.0).contains(&slot);
        for (key, Tile { planes, bed }) in self.warm.keys().map(|key| (key, &self.tiles[key])) {
            let has_any = bed.material.iter().fold(false, |any, slot| any | is_material(*slot));
            if !has_any || !wild.is_worked(*key) {
                continue;
            }
            let is_warm = |n: &usize| is_material(bed.material[*n]) && planes.heat[*n] > 0;
            for index in (0..TILE_CELLS).filter(is_warm) {
                let state = [planes.heat[index], planes.fuel[index], planes.moisture[index]];
                if self.tables.describe(MaterialId(bed.material[index]), state).is_burning {
                    let beside = NEIGHBOURS[..4].iter().map(|side| shifted(key.cell(index), *side));
                    beside
                        .filter(|cell| !is_wet(&self.tiles, *cell))
                        .for_each(|cell| wild.spread.light(cell));
                }
            }
        }
    }
}
