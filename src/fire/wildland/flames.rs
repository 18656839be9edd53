//! Turns wild fuel that has caught into heat, and lets the heat of materials light wild fuel.
//!
//! A cell that catches becomes one of three materials, chosen by the length of its flames, and then
//! burns as any material does. A slow front would burn out before it reached the next cell, so the
//! cells at the front are refuelled for as long as fire is still spreading from them.

use std::collections::BTreeSet;

use bevy::math::IVec2;

use super::layer::Wildland;
use crate::fire::heat::{HeatLayer, Tile};
use crate::fire::spread::{NEVER, QUENCHABLE_CENTIMETRES, SIDES};
use crate::fire::{Cell, FireMaterial, MaterialId, Materials, TILE_CELLS, TILE_SIDE, TileKey};

/// Flames under four feet can be fought by hand.
const LOW_CENTIMETRES: u16 = 120;
/// The heat that a cell is given as it catches, which is well above the flashpoint of its flames.
const FLAMING_HEAT: u16 = 9000;

/// Fills the four slots of wild fuel. None of them throws embers, since heat is only kept in some
/// places, and fire would jump further there than elsewhere.
pub(crate) fn add_wild_materials(materials: &mut Materials) {
    let bare = Materials::default()[MaterialId::BARE];
    let alight = |fuel, burn_rate| FireMaterial { flashpoint_kelvin: 40, fuel, burn_rate, ..bare };
    materials[MaterialId::WILD] = FireMaterial { flashpoint_kelvin: u16::MAX, fuel: 1300, ..bare };
    materials[MaterialId::LOW_FLAMES] = alight(700, 14);
    materials[MaterialId::HIGH_FLAMES] = alight(1300, 22);
    materials[MaterialId::FIERCE_FLAMES] = alight(3000, 40);
}

/// Turns a cell into the burning material that has flames of this length.
pub(super) fn set_alight(heat: &mut HeatLayer, cell: Cell, flame_centimetres: u16) {
    let material = match flame_centimetres {
        ..LOW_CENTIMETRES => MaterialId::LOW_FLAMES,
        LOW_CENTIMETRES..=QUENCHABLE_CENTIMETRES => MaterialId::HIGH_FLAMES,
        _ => MaterialId::FIERCE_FLAMES,
    };
    // With a unit of fuel gone it counts as burnt, so the automaton does not count it again.
    give_fuel_and_heat(heat, cell, material, heat.materials[material].fuel.saturating_sub(1));
}

/// With no room for another warm tile, the cell burns away at once.
fn give_fuel_and_heat(heat: &mut HeatLayer, cell: Cell, material: MaterialId, fuel: u16) {
    let is_heated = heat.heat_cell(cell, |own| own.max(FLAMING_HEAT));
    heat.set_material(cell, material, if is_heated { fuel } else { 0 });
}

impl Wildland {
    /// Sets alight the fine cells that have just caught, in the tiles where heat is kept.
    pub(super) fn set_caught_alight(&mut self, heat: &mut HeatLayer) {
        let mut caught = std::mem::take(&mut self.spread.caught);
        caught.sort_by_key(|(cell, _)| cell.tile());
        for cells in caught.chunk_by(|(a, _), (b, _)| a.tile() == b.tile()) {
            let key = cells[0].0.tile();
            if self.heat_matters(key) || self.is_watched(key, 0) {
                cells.iter().for_each(|(cell, centimetres)| set_alight(heat, *cell, *centimetres));
            }
        }
    }

    /// Lights each material, such as a roof, on which a firebrand has just landed.
    pub(super) fn light_branded_materials(&mut self, heat: &mut HeatLayer) {
        for cell in std::mem::take(&mut self.spread.branded) {
            let state = heat.stored(cell).unwrap_or_else(|| heat.untouched(cell));
            if state.fuel > 0 && !state.material.is_wild() {
                heat.heat_cell(cell, |_| u16::MAX);
            }
        }
    }

    /// Gives the cells at the front more heat and fuel, so that a creeping fire stays alight.
    pub(super) fn refuel_front(&mut self, heat: &mut HeatLayer) {
        let mut keys: BTreeSet<TileKey> = self.watched_tiles().into_iter().collect();
        keys.extend(heat.warm.keys().filter(|key| self.heat_matters(**key)));
        for key in keys {
            let Some(tile) = heat.tiles.get(&key) else { continue };
            for cell in self.front_in(key, tile) {
                let Some(state) = heat.stored(cell) else { continue };
                let fuel = state.fuel.max(heat.materials[state.material].fuel / 2);
                give_fuel_and_heat(heat, cell, state.material, fuel);
            }
        }
    }

    /// The dry, burnt cells of a tile that share a side with one that fire is on its way to.
    fn front_in(&mut self, key: TileKey, Tile { state, ground }: &Tile) -> Vec<Cell> {
        let (spread, side) = (&mut self.spread, TILE_SIDE as i32);
        let (is_fine, now) = (spread.is_fine(key), spread.now);
        let interpolated = if is_fine { None } else { spread.interpolate(key) };
        let may_be_unburnt = |at: &IVec2| {
            !(0..side).contains(&(at.x | at.y))
                || ground.material[(at.y * side + at.x) as usize] == MaterialId::WILD.0
        };
        let mut is_due = |at: IVec2| match &interpolated {
            Some(times) => (now + 1..NEVER).contains(&times.time(at)),
            None => {
                let node = spread.grid.node(key.cell(0).shifted(at));
                is_fine && node.is_fine && spread.grid.is_due(node)
            }
        };
        let is_ash =
            |n: &usize| MaterialId(ground.material[*n]).is_flames() && state.moisture[*n] == 0;
        let mut front: Vec<Cell> = (0..TILE_CELLS).filter(is_ash).map(|n| key.cell(n)).collect();
        front.retain(|cell| {
            let at = key.cell(0).metres_to(*cell);
            SIDES.map(|side| at + side).into_iter().filter(may_be_unburnt).any(&mut is_due)
        });
        front
    }

    /// Lights the dry wild fuel that shares a side with a burning material, such as a house.
    pub(super) fn light_beside_materials(&mut self, heat: &HeatLayer) {
        let is_material = |slot: u8| (1..MaterialId::WILD.0).contains(&slot);
        for (key, Tile { state, ground }) in heat.warm.keys().map(|key| (key, &heat.tiles[key])) {
            // A fold has no early exit, so it compiles to vector instructions.
            let has_any = ground.material.iter().fold(false, |any, slot| any | is_material(*slot));
            if !has_any || !self.heat_matters(*key) {
                continue;
            }
            let is_warm = |n: &usize| is_material(ground.material[*n]) && state.heat[*n] > 0;
            for index in (0..TILE_CELLS).filter(is_warm) {
                let numbers = [state.heat[index], state.fuel[index], state.moisture[index]];
                if heat.tables.describe(MaterialId(ground.material[index]), numbers).is_burning {
                    let beside = SIDES.into_iter().map(|side| key.cell(index).shifted(side));
                    let dry = beside.filter(|cell| !heat.is_wet(*cell));
                    dry.for_each(|cell| self.spread.light(cell));
                }
            }
        }
    }
}
