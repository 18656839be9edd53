//! Stores the time at which fire reaches each cell, and finds a cell's neighbours. Cells are 16 m
//! wide (coarse), except in the tiles that `refinement.rs` has split into 1 m cells (fine).
//!
//! Every place has a coarse cell. Where that cell is marked as *refined*, the fine cells of its tile
//! stand in for it. A [`Node`] is whichever of the two the fire uses at a place. It holds the index
//! of its page, so that reading it or stepping to its neighbours needs no hashing.

use std::sync::Arc;

use bevy::math::{IVec2, ivec2};
use bevy::platform::collections::HashMap;

use super::arrival::{Arrival, Time};
use super::page::{ArrivalTimes, Page, PageKey};
use super::stencil::SIDES;
use crate::fire::behaviour::WildGround;
use crate::fire::{
    COARSE_METRES, Cell, Flames, RegionKey, TILE_CELLS, TILE_SIDE, Terrain, TileKey,
};

const SIDE: i64 = TILE_SIDE as i64;

/// A cell, fine or coarse, by where it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    page: u32,
    index: u16,
    pub is_fine: bool,
}

impl Node {
    /// A number that orders nodes as they lie in memory.
    pub fn address(self) -> u64 {
        u64::from(self.page) << u16::BITS | u64::from(self.index)
    }

    /// The length of a side of its cell.
    pub fn metres(self) -> i64 {
        if self.is_fine { 1 } else { COARSE_METRES }
    }
}

#[derive(Clone)]
pub(crate) struct Grid {
    pub terrain: Arc<dyn Terrain>,
    pages: Vec<Page>,
    indices: HashMap<PageKey, u32>,
    /// Direct-mapped caches of the coarse and the fine pages that were last asked for, each as its
    /// x, z and index.
    recent: Box<[[Option<(i64, i64, u32)>; 256]; 2]>,
}

impl Grid {
    pub fn new(terrain: Arc<dyn Terrain>, pages: Vec<Page>) -> Self {
        let indices = pages.iter().map(|page| page.key).zip(0..).collect();
        Self { terrain, pages, indices, recent: Box::new([[None; 256]; 2]) }
    }

    pub fn pages(&self) -> &[Page] {
        &self.pages
    }

    /// A page, if fire has neared it.
    pub fn page(&self, key: PageKey) -> Option<&Page> {
        self.indices.get(&key).map(|index| &self.pages[*index as usize])
    }

    /// The index of a page, which is made if it is not there yet.
    #[cold]
    fn fetch(&mut self, key: PageKey) -> u32 {
        *self.indices.entry(key).or_insert_with(|| {
            self.pages.push(Page::untouched(key, &*self.terrain));
            self.pages.len() as u32 - 1
        })
    }

    /// The fine or the coarse node at `x` and `z`, which count cells of that size.
    #[inline(always)]
    fn node_in(&mut self, is_fine: bool, x: i64, z: i64) -> Node {
        let index = (z.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as u16;
        let (x, z) = (x >> SIDE.ilog2(), z >> SIDE.ilog2());
        let (size, slot) = (usize::from(is_fine), (x & 15 | (z & 15) << 4) as usize);
        let page = match self.recent[size][slot] {
            Some((known_x, known_z, page)) if (known_x, known_z) == (x, z) => page,
            _ => {
                let key = if is_fine {
                    PageKey::Fine(TileKey { x, z })
                } else {
                    PageKey::Coarse(RegionKey { x, z })
                };
                let page = self.fetch(key);
                self.recent[size][slot] = Some((x, z, page));
                page
            }
        };
        Node { page, index, is_fine }
    }

    /// The coarse cell that holds `cell`, even if fine ones have taken over.
    #[inline(always)]
    pub fn coarse_node(&mut self, cell: Cell) -> Node {
        self.node_in(false, cell.x >> COARSE_METRES.ilog2(), cell.z >> COARSE_METRES.ilog2())
    }

    /// The node that fire crosses at this place.
    #[inline(always)]
    pub fn node(&mut self, cell: Cell) -> Node {
        let coarse = self.coarse_node(cell);
        if self.is_refined(coarse) { self.node_in(true, cell.x, cell.z) } else { coarse }
    }

    /// The node so many cells from another, in cells of that one's size.
    #[inline(always)]
    pub fn beside(&mut self, node: Node, cells: IVec2) -> Node {
        let side = TILE_SIDE as i32;
        let at = ivec2(i32::from(node.index) % side, i32::from(node.index) / side) + cells;
        let near = Node { index: (at.y * side + at.x) as u16, ..node };
        match (0..side).contains(&(at.x | at.y)) && !self.is_refined(near) {
            true => near,
            false => self.beside_on_any_page(node, cells),
        }
    }

    #[inline(never)]
    fn beside_on_any_page(&mut self, node: Node, cells: IVec2) -> Node {
        let metres = cells.as_i64vec2() * node.metres();
        self.node(self.cell(node).offset(metres.x, metres.y))
    }

    /// The page and the index of the node at this place. It makes no page.
    fn find(&self, cell: Cell) -> Option<(&Page, usize)> {
        let ((region, coarse), (tile, fine)) = (RegionKey::locate(cell), TileKey::locate(cell));
        let page = self.page(PageKey::Coarse(region))?;
        match page.arrivals.refined.has(coarse) {
            true => Some((self.page(PageKey::Fine(tile))?, fine)),
            false => Some((page, coarse)),
        }
    }

    /// When the node at this place burnt, if it has.
    pub fn arrival(&self, cell: Cell) -> Option<Time> {
        self.find(cell).and_then(|(page, index)| page.arrival(index))
    }

    /// The flames with which it did.
    pub fn flames(&self, cell: Cell) -> Option<Flames> {
        self.find(cell).and_then(|(page, index)| page.flames(index))
    }

    /// The cell that stands for a node: itself, or the middle of a coarse one.
    pub fn cell(&self, node: Node) -> Cell {
        match self.pages[node.page as usize].key {
            PageKey::Fine(tile) => tile.cell(node.index.into()),
            PageKey::Coarse(region) => region.middle(node.index.into()),
        }
    }

    #[inline]
    fn read(&self, node: Node) -> (&Page, usize) {
        (&self.pages[node.page as usize], usize::from(node.index) % TILE_CELLS)
    }

    #[inline]
    fn write(&mut self, node: Node) -> (&mut ArrivalTimes, usize) {
        (Arc::make_mut(&mut self.pages[node.page as usize].arrivals), node.index.into())
    }

    #[inline]
    pub fn ground(&self, node: Node) -> &WildGround {
        let (page, index) = self.read(node);
        &page.grounds[index]
    }

    /// Whether any cell on the page of this one has a gap.
    #[inline]
    pub fn is_near_gaps(&self, node: Node) -> bool {
        self.read(node).0.has_gaps
    }

    /// When it burnt, or else the earliest that fire is due there.
    #[inline]
    pub fn time(&self, node: Node) -> Time {
        let (page, index) = self.read(node);
        page.arrivals.times[index]
    }

    #[inline]
    pub fn is_burnt(&self, node: Node) -> bool {
        let (page, index) = self.read(node);
        page.arrivals.burnt.has(index)
    }

    /// The node that an arrival is for, unless it is stale: sooner fire has overtaken it, or fine
    /// cells have replaced its coarse one.
    pub fn target(&mut self, arrival: Arrival) -> Option<Node> {
        Some(self.node(arrival.to))
            .filter(|node| self.time(*node) == arrival.time && !self.is_burnt(*node))
    }

    /// Whether fire is on its way there.
    pub fn is_due(&self, node: Node) -> bool {
        let (page, index) = self.read(node);
        page.arrivals.due().has(index)
    }

    /// The burnt cells that share a side with one that fire is on its way to.
    pub fn front(&mut self) -> Vec<Cell> {
        let mut front = Vec::new();
        for page in 0..self.pages.len() {
            let is_fine = matches!(self.pages[page].key, PageKey::Fine(_));
            for index in self.pages[page].arrivals.due().ones() {
                for side in SIDES {
                    let node =
                        self.beside(Node { page: page as u32, index: index as u16, is_fine }, side);
                    front.extend(self.is_burnt(node).then(|| self.cell(node)));
                }
            }
        }
        front
    }

    #[inline]
    pub fn is_refined(&self, coarse: Node) -> bool {
        let (page, index) = self.read(coarse);
        page.arrivals.refined.has(index)
    }

    #[inline]
    pub fn set_due(&mut self, node: Node, time: Time) {
        let (arrivals, index) = self.write(node);
        arrivals.set(index, time, false);
    }

    pub fn set_burnt(&mut self, node: Node, time: Time, flames: Flames) {
        let (arrivals, index) = self.write(node);
        arrivals.set(index, time, true);
        arrivals.flames[index] = flames;
    }

    pub fn set_refined(&mut self, coarse: Node) {
        let (arrivals, index) = self.write(coarse);
        arrivals.refined.set(index, true);
    }

    /// Takes the wild fuel from the node at this place.
    pub fn clear_fuel(&mut self, cell: Cell) {
        let Node { page, index, .. } = self.node(cell);
        Arc::make_mut(&mut self.pages[page as usize].grounds)[usize::from(index)].fuel = None;
    }
}
