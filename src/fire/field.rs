use std::collections::BTreeMap;
use std::fmt::{self, Debug, Formatter};
use std::sync::Arc;

use bevy::platform::collections::HashMap;
use bevy::prelude::Resource;

use super::changes::Changes;
use super::rules::Tables;
use super::spread::Wildland;
use super::step::Spare;
use super::tile::{Planes, Tile};
use super::{Cell, CellState, Ember, MaterialId, Materials, Terrain, TileKey, TileView};

/// A fire and the ground it has touched. Tiles that it never neared take no memory, and cold ones
/// take no time.
#[derive(Resource, Clone)]
pub struct FireField {
    pub(super) terrain: Arc<dyn Terrain>,
    pub(super) materials: Materials,
    pub(super) tables: Tables,
    /// A step only looks tiles up by key, so their order cannot matter.
    pub(super) tiles: HashMap<TileKey, Tile>,
    /// The tiles that hold heat, each with its [`Planes::reach`].
    pub(super) warm: BTreeMap<TileKey, u16>,
    pub(super) changed: Changes<TileKey>,
    pub(super) spare: Spare,
    pub(super) embers: Vec<Ember>,
    pub(super) embers_thrown: u64,
    pub(super) live_tile_limit: usize,
    pub(super) warm_tile_limit: usize,
    pub(super) live_tiles: usize,
    pub(super) waiting_tiles: usize,
    /// At the limit, the next turn begins with the first tile after this one.
    pub(super) last_turn: TileKey,
    pub(super) cells_burnt: u64,
    pub(super) steps: u64,
    pub(super) wildland: Option<Wildland>,
}

impl Debug for FireField {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter
            .debug_struct("FireField")
            .field("steps", &self.steps)
            .field("tiles", &self.tiles.len())
            .field("live_tiles", &self.live_tiles)
            .field("cells_burnt", &self.cells_burnt)
            .finish_non_exhaustive()
    }
}

impl FireField {
    /// An unlit field over `terrain`, with the default materials.
    pub fn new(terrain: impl Terrain) -> Self {
        Self::with_materials(terrain, Materials::default())
    }

    /// An unlit field over `terrain`.
    pub fn with_materials(terrain: impl Terrain, materials: Materials) -> Self {
        Self {
            terrain: Arc::new(terrain),
            tables: Tables::new(&materials),
            materials,
            tiles: HashMap::new(),
            warm: BTreeMap::new(),
            changed: Changes::default(),
            spare: Spare::default(),
            embers: Vec::new(),
            embers_thrown: 0,
            live_tile_limit: usize::MAX,
            warm_tile_limit: usize::MAX,
            live_tiles: 0,
            waiting_tiles: 0,
            last_turn: TileKey::default(),
            cells_burnt: 0,
            steps: 0,
            wildland: None,
        }
    }

    /// Sets how many tiles one step may work on; no limit unless set.
    ///
    /// Past the limit tiles take turns, so the whole fire slows down alike and keeps its shape.
    /// [`waiting_tiles`](Self::waiting_tiles) tells when that happens. To keep cold tiles from
    /// waking, use [`set_warm_tile_limit`](Self::set_warm_tile_limit).
    pub fn set_live_tile_limit(&mut self, tiles: usize) {
        self.live_tile_limit = tiles;
    }

    /// Sets how many tiles may hold heat, which bounds what a snapshot costs; no limit unless set.
    ///
    /// At this limit, heat that crosses into a cold tile, or is added to one, is lost. As room
    /// comes free, the tiles that wake are drawn by lot.
    pub fn set_warm_tile_limit(&mut self, tiles: usize) {
        self.warm_tile_limit = tiles;
    }

    /// The materials it burns.
    pub fn materials(&self) -> &Materials {
        &self.materials
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The cells that have caught fire. One that is given fresh fuel by [`replace`](Self::replace)
    /// can count again.
    pub fn cells_burnt(&self) -> u64 {
        self.cells_burnt + self.wildland.as_ref().map_or(0, Wildland::square_metres_burnt)
    }

    /// The tiles that the last step worked on.
    pub fn live_tiles(&self) -> usize {
        self.live_tiles
    }

    /// The tiles that the last step left for a later one. It is zero unless a limit is passed.
    pub fn waiting_tiles(&self) -> usize {
        self.waiting_tiles
    }

    /// The tiles that hold heat, in key order.
    pub fn warm_tiles(&self) -> impl Iterator<Item = TileKey> {
        self.warm.keys().copied()
    }

    /// The embers in the air, oldest first.
    pub fn embers(&self) -> &[Ember] {
        &self.embers
    }

    /// What `cell` holds now.
    pub fn cell(&self, cell: Cell) -> CellState {
        let (key, index) = TileKey::locate(cell);
        let state = self.tile(key).map(|tile| tile.cell(index));
        // Where nobody is near, a tile of wild fuel is missing or out of date.
        let is_unseen = |wild: &Wildland| {
            state.is_none_or(|state| state.material == MaterialId::WILD && !wild.is_watched(key, 0))
        };
        if self.wildland.as_ref().is_some_and(is_unseen) && self.arrival(cell).is_some() {
            return self.tables.describe(MaterialId::LOW_FLAMES, [0; 3]);
        }
        state.unwrap_or_else(|| {
            let id = self.terrain.ground(cell).material;
            self.tables.describe(id, [0, self.materials[id].fuel, self.materials[id].moisture])
        })
    }

    /// Whether there is anything left at `cell` that could catch. Unlike [`cell`](Self::cell), it
    /// gives the same answer whether or not [anyone is near](Self::keep_fine_near).
    pub fn has_fuel(&self, cell: Cell) -> bool {
        let (key, index) = TileKey::locate(cell);
        let state = self.tile(key).map(|tile| tile.cell(index));
        match state.map_or_else(|| self.terrain.ground(cell).material, |state| state.material) {
            material if self.wildland.is_some() && material.is_wild() => {
                self.arrival(cell).is_none()
            }
            material => state.map_or(self.materials[material].fuel, |state| state.fuel) > 0,
        }
    }

    /// A tile, unless nothing has touched it or it has been freed.
    pub fn tile(&self, key: TileKey) -> Option<TileView<'_>> {
        self.tiles.get(&key).map(|tile| TileView { tile, tables: &self.tables })
    }

    /// Every tile that has been touched, in no particular order.
    pub fn tiles(&self) -> impl Iterator<Item = TileKey> {
        self.tiles.keys().copied()
    }

    /// Frees every tile that `keep` refuses. Its fire goes out, and its ground is as new.
    ///
    /// Nothing else frees a tile of materials, so in an endless world call this for those far from
    /// the player.
    pub fn retain_tiles(&mut self, mut keep: impl FnMut(TileKey) -> bool) {
        self.wildland.iter_mut().for_each(|wild| wild.retain_tiles(&mut keep));
        for (key, _) in self.tiles.extract_if(|key, _| !keep(*key)) {
            self.warm.remove(&key);
            self.changed.insert(key);
        }
    }

    /// Becomes `snapshot`, and counts every tile that this alters as changed.
    pub fn restore(&mut self, snapshot: &Self) {
        let mut changed = std::mem::take(&mut self.changed);
        let planes = |field: &Self, key: &TileKey| {
            field.tiles.get(key).map(|tile| Arc::as_ptr(&tile.planes))
        };
        changed.extend(
            self.tiles()
                .chain(snapshot.tiles())
                .filter(|key| planes(self, key) != planes(snapshot, key)),
        );
        let earlier = std::mem::replace(self, Self { changed, ..snapshot.clone() });
        if let Some((wild, earlier)) = self.wildland.as_mut().zip(earlier.wildland) {
            wild.note_changes_since(earlier);
        }
    }

    /// The tiles that may have changed since the last call, in key order.
    ///
    /// A clone may have been assigned over a field that went further. So its first answer is every
    /// tile that it or its relatives have had. [`restore`](Self::restore) reports only those that differ.
    pub fn take_changed_tiles(&mut self) -> impl Iterator<Item = TileKey> + use<> {
        self.changed.take().into_iter()
    }

    /// Makes a clone report only the tiles and regions that its original had yet to report. It is
    /// for a game that rolls back, along with the field, whatever it has made of those reports.
    pub fn resume_changes(&mut self) {
        self.changed.resume();
        self.wildland.iter_mut().for_each(Wildland::resume_changes);
    }

    /// Gives `cell` all the heat it can hold, which lights anything dry.
    pub fn ignite(&mut self, cell: Cell) {
        self.add_heat(cell, u16::MAX);
    }

    /// Adds heat energy to `cell`.
    pub fn add_heat(&mut self, cell: Cell, heat: u16) {
        let (key, _) = TileKey::locate(cell);
        self.heat_wild_fuel(cell, heat);
        if self.has_room_for(key) {
            let (planes, index) = self.edit(cell);
            planes.heat[index] = planes.heat[index].saturating_add(heat);
            let reach = planes.reach();
            self.warm.insert(key, reach);
        }
    }

    /// Adds water to `cell`, which cannot burn until that has boiled off.
    pub fn add_water(&mut self, cell: Cell, moisture: u16) {
        self.work_wild_fuel(cell);
        let is_fierce =
            |state: CellState| state.material == MaterialId::FIERCE_FLAMES && state.is_burning;
        if self.wildland.is_some() && is_fierce(self.cell(cell)) {
            return;
        }
        let (planes, index) = self.edit(cell);
        planes.moisture[index] = planes.moisture[index].saturating_add(moisture);
    }

    /// Replaces what `cell` is made of with fresh `material`, keeping its heat. Bare ground makes
    /// a firebreak, and oil a spill.
    pub fn replace(&mut self, cell: Cell, material: MaterialId) {
        self.work_wild_fuel(cell);
        self.clear_wild_fuel(cell);
        self.put(cell, material, self.materials[material].fuel);
    }

    pub(super) fn has_room_for(&self, key: TileKey) -> bool {
        self.warm.len() < self.warm_tile_limit || self.warm.contains_key(&key)
    }

    pub(super) fn put(&mut self, cell: Cell, material: MaterialId, fuel: u16) {
        let moisture = self.materials[material].moisture;
        let (planes, index) = self.edit(cell);
        (planes.fuel[index], planes.moisture[index]) = (fuel, moisture);
        Arc::make_mut(&mut self.tile_mut(TileKey::locate(cell).0).bed).material[index] = material.0;
    }

    pub(super) fn edit(&mut self, cell: Cell) -> (&mut Planes, usize) {
        let (key, index) = TileKey::locate(cell);
        self.changed.insert(key);
        (Arc::make_mut(&mut self.tile_mut(key).planes), index)
    }

    pub(super) fn tile_mut(&mut self, key: TileKey) -> &mut Tile {
        self.tiles
            .entry(key)
            .or_insert_with(|| Tile::untouched(key, &*self.terrain, &self.materials))
    }
}
