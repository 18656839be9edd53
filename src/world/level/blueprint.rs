//! A level, sorted by chunk, so that any chunk can be made by itself.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use bevy::math::{DVec2, I64Vec2, IVec2, Vec3Swizzles};
use bevy::platform::collections::HashMap;
use bevy::platform::hash::FixedHasher;

use super::assembly::{self, PAD_REACH_METRES};
use super::block;
use super::entries::{Flaw, Kind, Layout, Placement, Stroke, StrokeKind};
use super::kinds::{Catalogue, Placed};
use super::layouts::Settlement;
use super::marks::{self, Mark};
use crate::fire::Cell;
use crate::world::landscape::{Landscape, Sampler};
use crate::world::map::{cell_at, place_of};
use crate::world::models::Models;
use crate::world::{
    CHUNK_METRES, Chunk, ChunkKey, Cover, HOME, Thing, ThingKind, chunks_reached, countryside, land,
};

const MAX_PLACEMENTS: usize = 40_000;
const MAX_LAYOUTS: usize = 32;
const MAX_VILLAGERS: usize = 128;
/// The generator may add a thing for each four metres square, or a block of houses.
const MAX_PLACED_ON_CHUNK: usize = Chunk::MAX_THINGS - 64;
/// Each segment of a stroke counts once for each chunk that it reaches, and so does each thing.
const MAX_ENTRIES: usize = 500_000;
/// Of things as wide as a chunk, each of which costs as much as many small ones.
const MAX_LARGE_ON_CHUNK: usize = 32;
const MAX_MARKS_ON_CHUNK: usize = 4096;

/// The part of a scenario that says what the world is like.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    pub seed: u64,
    pub has_home: bool,
    /// In place of the generator's ground and villages.
    pub landscape: Option<&'a Arc<Landscape>>,
    /// The game's kinds and groups. The level's own are the next three.
    pub catalogue: &'a Catalogue,
    pub groups: &'a [String],
    pub filters: &'a [String],
    pub kinds: &'a BTreeMap<String, Kind>,
    pub models: &'a Models,
    /// In the order of [`StrokeKind::ALL`].
    pub strokes: [&'a [Stroke]; 4],
    pub layouts: &'a [Layout],
    pub placements: &'a [Placement],
}

/// Where villagers run to: the cells from `centre + least` to `centre + most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refuge {
    pub centre: Cell,
    pub least: I64Vec2,
    pub most: I64Vec2,
}

/// What reaches one chunk.
#[derive(Default)]
struct Plot {
    things: Vec<Thing>,
    large_things: usize,
    marks: Vec<Mark>,
}

#[derive(Default)]
pub struct Blueprint {
    seed: u64,
    has_home: bool,
    pub catalogue: Catalogue,
    pub models: Models,
    pub landscape: Option<Arc<Landscape>>,
    /// The level's own placements in their order, then its layouts', then the home village's.
    pub placed: Vec<Placed>,
    /// The first thing that is wrong. Nothing from there on has been laid.
    pub flaw: Option<Flaw>,
    /// The middle of what is to be defended, if anything is.
    pub centre: Option<Cell>,
    plots: HashMap<ChunkKey, Plot>,
    entries: usize,
    strokes: usize,
}

fn over_limit(limit: usize, what: &str) -> Flaw {
    Flaw::new(&[], format!("this is over the limit of {limit} {what}"))
}

impl Blueprint {
    pub fn new(design: Design) -> Self {
        let (seed, landscape) = (design.seed, design.landscape.cloned());
        let has_home = design.has_home && landscape.is_none();
        let (catalogue, models) = (design.catalogue.clone(), design.models.clone());
        let mut blueprint =
            Self { seed, has_home, catalogue, models, landscape, ..Self::default() };
        blueprint.flaw = blueprint.lay(design).err();
        blueprint.centre = blueprint.find_centre();
        blueprint
    }

    /// The generator's world, with no level.
    pub fn generated(seed: u64) -> Self {
        Self::new(Design {
            seed,
            has_home: true,
            landscape: None,
            catalogue: Catalogue::bundled(),
            groups: &[],
            filters: &[],
            kinds: &BTreeMap::new(),
            models: &Models::default(),
            strokes: [&[]; 4],
            layouts: &[],
            placements: &[],
        })
    }

    fn lay(&mut self, design: Design) -> Result<(), Flaw> {
        self.catalogue = design.catalogue.with(design.groups, design.filters, design.kinds)?;
        if design.placements.len() > MAX_PLACEMENTS {
            return Err(over_limit(MAX_PLACEMENTS, "placements").within("place", MAX_PLACEMENTS));
        } else if design.layouts.len() > MAX_LAYOUTS {
            return Err(over_limit(MAX_LAYOUTS, "villages").within("village", MAX_LAYOUTS));
        }
        let mut settlements = Vec::new();
        for (kind, strokes) in StrokeKind::ALL.into_iter().zip(design.strokes) {
            // A layout sees the sculpted land, and its own strokes lie under the level's others.
            if kind == StrokeKind::Paint {
                settlements.extend(design.layouts.iter().map(|layout| self.settle(layout)));
                self.lay_strokes(&settlements, StrokeKind::Sculpt)?;
            }
            self.lay_strokes(&settlements, kind)?;
            for (index, stroke) in strokes.iter().enumerate() {
                self.add_stroke(kind, stroke).map_err(|flaw| flaw.within(kind.key(), index))?;
            }
        }
        let mut villagers = 0;
        let own = design.placements.iter().enumerate().map(|(index, one)| ("place", index, one));
        let laid_out = settlements.iter().enumerate().flat_map(|(index, settlement)| {
            settlement.placements.iter().map(move |one| ("village", index, one))
        });
        for (list, index, placement) in own.chain(laid_out) {
            let placed = self.catalogue.place(placement, &self.models).and_then(|placed| {
                villagers += usize::from(placed.thing.kind == ThingKind::Villager);
                if villagers > MAX_VILLAGERS {
                    Err(over_limit(MAX_VILLAGERS, "placed villagers"))
                } else {
                    self.add(placed)
                }
            });
            placed.map_err(|flaw| flaw.within(list, index))?;
        }
        let has_home = self.has_home;
        for key in HOME.chunks().filter(|_| has_home) {
            self.village_things(key, HOME.square)
                .into_iter()
                .try_for_each(|placed| self.add(placed))?;
        }
        Ok(())
    }

    fn lay_strokes(&mut self, settlements: &[Settlement], wanted: StrokeKind) -> Result<(), Flaw> {
        for (index, settlement) in settlements.iter().enumerate() {
            for (kind, stroke) in settlement.strokes.iter().filter(|(kind, _)| *kind == wanted) {
                self.add_stroke(*kind, stroke).map_err(|flaw| flaw.within("village", index))?;
            }
        }
        Ok(())
    }

    fn plot(&mut self, key: ChunkKey) -> Result<&mut Plot, Flaw> {
        self.entries += 1;
        match self.plots.entry(key).or_default() {
            _ if self.entries > MAX_ENTRIES => {
                Err(over_limit(MAX_ENTRIES, "chunks touched, by all entries together"))
            }
            plot if plot.things.len() >= MAX_PLACED_ON_CHUNK => {
                Err(over_limit(MAX_PLACED_ON_CHUNK, "things in or beside 32 m square"))
            }
            plot if plot.marks.len() >= MAX_MARKS_ON_CHUNK => {
                Err(over_limit(MAX_MARKS_ON_CHUNK, "points of strokes in 32 m square"))
            }
            plot => Ok(plot),
        }
    }

    fn add_stroke(&mut self, kind: StrokeKind, stroke: &Stroke) -> Result<(), Flaw> {
        self.strokes += 1;
        for mark in Mark::all((kind, self.strokes), stroke, |at| self.height(at))? {
            mark.chunks().try_for_each(|key| self.plot(key).map(|plot| plot.marks.push(mark)))?;
        }
        Ok(())
    }

    fn add(&mut self, placed: Placed) -> Result<(), Flaw> {
        self.placed.push(placed);
        let Placed { key, thing } = placed;
        let margin = match thing.kind {
            ThingKind::Villager => return Ok(()),
            _ if thing.traits.levels_ground || thing.traits.gives_water => PAD_REACH_METRES,
            // Room for a person's elbows, and for the plants that it keeps away.
            _ => assembly::CLEARING_METRES,
        };
        chunks_reached(key, thing, margin).try_for_each(|(key, seen)| {
            let plot = self.plot(key)?;
            plot.large_things += usize::from(thing.metres().xz().max_element() > CHUNK_METRES);
            if plot.large_things > MAX_LARGE_ON_CHUNK {
                return Err(over_limit(MAX_LARGE_ON_CHUNK, "things over 32 m long in one place"));
            }
            plot.things.push(seen);
            Ok(())
        })
    }

    /// The generator has made the ground level for these already.
    fn village_things(&self, key: ChunkKey, square: ChunkKey) -> Vec<Placed> {
        let place = |placement: Placement| {
            let counts = (square != HOME.square).then_some(false);
            self.catalogue
                .place(&Placement { levels: Some(false), counts, ..placement }, &self.models)
                .ok()
        };
        block::placements(self.seed, key, key == square).into_iter().filter_map(place).collect()
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn has_home(&self) -> bool {
        self.has_home
    }

    pub fn sampler(&self) -> Option<Sampler<'_>> {
        self.landscape.as_ref().map(|landscape| Sampler::new(landscape, self.seed))
    }

    /// Whether the level lays anything on a chunk, or beside it.
    pub fn changes(&self, key: ChunkKey) -> bool {
        self.plots.contains_key(&key)
    }

    fn marks(&self, key: ChunkKey) -> &[Mark] {
        self.plots.get(&key).map_or(&[], |plot| &plot.marks)
    }

    /// The height of the ground near a place, before any is made level for a building.
    pub fn height(&self, at: DVec2) -> f64 {
        let cell = cell_at(at);
        let wild = self
            .sampler()
            .map_or_else(|| land::height(self.seed, cell), |mut real| real.height(cell));
        marks::shape(self.marks(ChunkKey::locate(cell).0), place_of(cell), wild)
    }

    /// What the generator covers a place with, but for rock, at far less cost than its chunk.
    pub fn generated_cover(&self, place: Cell) -> Cover {
        land::cover(self.seed, place)
    }

    /// What a layout would put on this land.
    pub fn settle(&self, layout: &Layout) -> Settlement {
        layout.lay_out(self.seed, &|at| self.height(at))
    }

    pub fn chunk(&self, key: ChunkKey) -> Chunk {
        let (mut chunk, village) = match self.sampler() {
            Some(mut real) => (real.chunk(key), None),
            None => land::generate(self.seed, key, self.has_home),
        };
        let (wild, plot) = (chunk.cover, self.plots.get(&key));
        if let Some(Plot { things, marks, .. }) = plot {
            let level =
                |thing: &Thing| self.height(place_of(key.cell(0)) + thing.centre().as_dvec2());
            assembly::shape_ground(&mut chunk, key, marks, things, level);
        }
        let things = plot.map_or(&[][..], |plot| &plot.things);
        chunk.things = match village.filter(|village| village.chunks().any(|own| own == key)) {
            Some(HOME) => Vec::new(),
            Some(village) => {
                self.village_things(key, village.square).iter().map(|one| one.thing).collect()
            }
            None => {
                let grown = countryside::things(self.seed, key, &wild, &chunk.cover).into_iter();
                let kept = grown.filter(|plant| assembly::has_room(plant, things));
                kept.map(|plant| self.catalogue.endow(plant)).collect()
            }
        };
        let (own, guests): (Vec<Thing>, _) =
            things.iter().partition(|thing| thing.home() == IVec2::ZERO);
        chunk.things.extend(own);
        Chunk { guests, ..chunk }
    }

    pub(in crate::world) fn is_revision_of(&self, other: &Self) -> bool {
        (self.seed, self.has_home, &self.catalogue, &self.models, &self.landscape)
            == (other.seed, other.has_home, &other.catalogue, &other.models, &other.landscape)
    }

    /// Between two revisions of a level, it differs wherever the chunk does.
    pub fn revision(&self, key: ChunkKey) -> u64 {
        let Some(Plot { things, marks, .. }) = self.plots.get(&key) else { return 0 };
        // A guest's level ground takes its height from the guest's own chunk.
        let pads =
            things.iter().filter(|thing| thing.traits.levels_ground && thing.home() != IVec2::ZERO);
        let abroad: Vec<&[Mark]> = pads.map(|thing| self.marks(thing.home_chunk(key))).collect();
        let joins: Vec<_> = abroad.iter().copied().chain([&marks[..]]).map(Mark::joins).collect();
        FixedHasher.hash_one((things, marks, abroad, joins))
    }

    /// Those that count toward the goal.
    pub fn houses(&self) -> impl Iterator<Item = &Placed> {
        self.placed.iter().filter(|placed| placed.thing.traits.counts)
    }

    pub fn all(&self, kind: ThingKind) -> impl Iterator<Item = &Placed> {
        self.placed.iter().filter(move |placed| placed.thing.kind == kind)
    }

    /// The home village's square, and then each piece of safe ground.
    pub fn refuges(&self) -> Vec<Refuge> {
        let square =
            Refuge { centre: HOME.centre(), least: I64Vec2::new(-6, 0), most: I64Vec2::new(6, 7) };
        let placed = self.all(ThingKind::SafeGround).map(|placed| {
            // A square within it, however it is turned.
            let most = I64Vec2::splat((placed.thing.metres().xz().min_element() * 0.35) as i64);
            Refuge { centre: Cell::containing(placed.position()), least: -most, most }
        });
        self.has_home.then_some(square).into_iter().chain(placed).collect()
    }

    fn find_centre(&self) -> Option<Cell> {
        let first = self.houses().next().map(Placed::position).filter(|_| !self.has_home);
        let Some(first) = first else { return self.has_home.then(|| HOME.centre()) };
        let sum: DVec2 = self.houses().map(|house| (house.position() - first).xz()).sum();
        let mean = (sum / self.houses().count() as f64).as_i64vec2();
        Some(Cell::containing(first).offset(mean.x, mean.y))
    }
}
