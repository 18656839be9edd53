//! Stores the automaton's tiles between steps, and reads and edits single cells of them.
//!
//! A tile is made from the terrain when it is first needed. One that holds any heat is *warm*, and
//! only warm tiles and their neighbours are stepped.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::platform::collections::HashMap;

use super::rules::{CellState, MaterialTables};
use super::tile::{Tile, TileState, TileView};
use crate::fire::changes::Changes;
use crate::fire::scratch::Scratch;
use crate::fire::{Cell, MaterialId, Materials, Terrain, TileKey};

/// The limits on how many tiles may be stepped and be warm, and how the last step met them.
#[derive(Clone, Default)]
pub(crate) struct TileBudget {
    pub live_limit: usize,
    pub warm_limit: usize,
    /// The tiles that the last step worked on.
    pub live: usize,
    /// The tiles that either limit held back in the last step.
    pub waiting: usize,
    /// At the limit on live tiles, the next turn begins with the first tile after this one.
    pub last_turn: TileKey,
}

/// The heat, fuel and moisture of all the ground that fire has neared.
#[derive(Clone)]
pub(crate) struct HeatLayer {
    pub terrain: Arc<dyn Terrain>,
    pub materials: Materials,
    pub tables: MaterialTables,
    /// A step only looks tiles up by key, so their order cannot matter.
    pub tiles: HashMap<TileKey, Tile>,
    /// The tiles that hold heat. Each has its [`TileState::reach`], unless it has been heated since
    /// that was worked out.
    pub warm: BTreeMap<TileKey, Option<u16>>,
    pub changed: Changes<TileKey>,
    /// The back buffer: the states that the last step replaced, where no snapshot holds them.
    pub(super) spare: Scratch<Vec<Arc<TileState>>>,
    pub budget: TileBudget,
    pub cells_burnt: u64,
    pub steps: u64,
}

impl HeatLayer {
    pub fn new(terrain: Arc<dyn Terrain>, materials: Materials) -> Self {
        let (live_limit, warm_limit) = (usize::MAX, usize::MAX);
        Self {
            terrain,
            tables: MaterialTables::new(&materials),
            materials,
            tiles: HashMap::new(),
            warm: BTreeMap::new(),
            changed: Changes::default(),
            spare: Scratch::default(),
            budget: TileBudget { live_limit, warm_limit, ..TileBudget::default() },
            cells_burnt: 0,
            steps: 0,
        }
    }

    pub fn view(&self, key: TileKey) -> Option<TileView<'_>> {
        self.tiles.get(&key).map(|tile| TileView { tile, tables: &self.tables })
    }

    /// What a cell holds, if its tile has been made.
    pub fn stored(&self, cell: Cell) -> Option<CellState> {
        let (key, index) = TileKey::locate(cell);
        self.view(key).map(|tile| tile.cell(index))
    }

    /// What a cell holds before anything has touched it.
    pub fn untouched(&self, cell: Cell) -> CellState {
        let id = self.terrain.ground(cell).material;
        self.tables.describe(id, [0, self.materials[id].fuel, self.materials[id].moisture])
    }

    /// Whether there is water on a cell of a tile that has been made.
    pub fn is_wet(&self, cell: Cell) -> bool {
        let (key, index) = TileKey::locate(cell);
        self.tiles.get(&key).is_some_and(|tile| tile.state.moisture[index] > 0)
    }

    /// Changes a cell's heat. It does nothing and returns false if the cell's tile is cold and the
    /// budget has no room for another warm one.
    pub fn heat_cell(&mut self, cell: Cell, change: impl FnOnce(u16) -> u16) -> bool {
        let key = cell.tile();
        let has_room = self.warm.len() < self.budget.warm_limit || self.warm.contains_key(&key);
        if has_room {
            let (state, index) = self.edit(cell);
            state.heat[index] = change(state.heat[index]);
            self.warm.insert(key, None);
        }
        has_room
    }

    /// Gives a cell a material, that material's moisture, and this much fuel. It keeps its heat.
    pub fn set_material(&mut self, cell: Cell, material: MaterialId, fuel: u16) {
        let moisture = self.materials[material].moisture;
        let (state, index) = self.edit(cell);
        (state.fuel[index], state.moisture[index]) = (fuel, moisture);
        Arc::make_mut(&mut self.tile_mut(cell.tile()).ground).material[index] = material.0;
    }

    /// The state of a cell's tile, which now counts as changed, and the cell's index in it.
    pub fn edit(&mut self, cell: Cell) -> (&mut TileState, usize) {
        let (key, index) = TileKey::locate(cell);
        self.changed.insert(key);
        (Arc::make_mut(&mut self.tile_mut(key).state), index)
    }

    /// A tile, which is made from the terrain if it is not there yet.
    pub fn tile_mut(&mut self, key: TileKey) -> &mut Tile {
        self.tiles
            .entry(key)
            .or_insert_with(|| Tile::untouched(key, &*self.terrain, &self.materials))
    }

    /// Takes over the unreported changes of the layer that this one replaces, and adds every tile
    /// in which the two differ.
    pub fn note_changes_since(&mut self, replaced: Self) {
        self.changed = replaced.changed;
        let both = [&self.tiles, &replaced.tiles];
        for key in both.into_iter().flat_map(HashMap::keys) {
            let [now, before] = both.map(|all| all.get(key).map(|tile| Arc::as_ptr(&tile.state)));
            self.changed.extend((now != before).then_some(*key));
        }
    }
}
