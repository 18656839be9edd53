//! A level with its entries sorted by chunk, from which any chunk can be made on its own.
//!
//! Building a [`Blueprint`] expands the village layouts, turns each placement into a thing and each
//! stroke into segments, and lists each of those under every chunk that it touches. That takes time
//! in proportion to the number of entries, so the editor builds a new one for each change. A chunk
//! is then the natural ground, changed by only the entries in its own list.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use bevy::math::{DVec2, I64Vec2, IVec2, Vec3Swizzles};
use bevy::platform::collections::HashMap;
use bevy::platform::hash::FixedHasher;
use strum::VariantArray;

use super::catalogue::{Catalogue, Placed};
use super::entries::{Kind, Layout, LevelError, Placement, SpreadModels, Stroke, StrokeKind};
use super::grading::{self, PAD_REACH_METRES};
use super::layouts::VillagePlan;
use super::segments::{self, Segment};
use super::village_blocks;
use crate::fire::Cell;
use crate::world::coordinates::chunk_under;
use crate::world::generator::{Generator, scatter_vegetation};
use crate::world::landscape::{Landscape, Sampler, Survey};
use crate::world::map::{cell_at, place_of};
use crate::world::models::Models;
use crate::world::{
    CHUNK_METRES, Chunk, ChunkKey, Cover, HOME, QUAD_METRES, Thing, ThingKind, chunks_reached,
};

/// These limits bound the time and memory that a level can take. `docs/scenarios.md` lists them.
const MAX_PLACEMENTS: usize = 40_000;
const MAX_LAYOUTS: usize = 32;
const MAX_VILLAGERS: usize = 128;
/// Leaves room for the generator's own things, of which a chunk has at most 64.
const MAX_PLACED_ON_CHUNK: usize = Chunk::MAX_THINGS - 64;
/// Each thing, and each segment of a stroke, counts once for every chunk that it touches.
const MAX_ENTRIES: usize = 500_000;
/// Limits the things that are wider than a chunk, each of which costs as much as many small ones.
const MAX_LARGE_ON_CHUNK: usize = 32;
const MAX_SEGMENTS_ON_CHUNK: usize = 4096;

/// The parts of a scenario that a [`Blueprint`] is built from.
#[derive(Clone, Copy)]
pub struct BlueprintSource<'a> {
    pub seed: u64,
    /// Whether the generator's home village is built.
    pub has_home: bool,
    /// Real ground, which replaces the generator's ground and villages.
    pub landscape: Option<&'a Arc<Landscape>>,
    pub spread: SpreadModels,
    /// The game's kinds and groups, to which the next three fields add the level's own.
    pub catalogue: &'a Catalogue,
    pub groups: &'a [String],
    pub filters: &'a [String],
    pub kinds: &'a BTreeMap<String, Kind>,
    pub models: &'a Models,
    /// In the order of [`StrokeKind`].
    pub strokes: [&'a [Stroke]; 4],
    pub layouts: &'a [Layout],
    pub placements: &'a [Placement],
}

/// An area that villagers run to: the cells from `centre + least` to `centre + most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refuge {
    pub centre: Cell,
    pub least: I64Vec2,
    pub most: I64Vec2,
}

/// The entries that affect one chunk.
#[derive(Default)]
struct ChunkEntries {
    things: Vec<Thing>,
    large_things: usize,
    has_house: bool,
    segments: Vec<Segment>,
}

/// A level, ready to make chunks from.
#[derive(Default)]
pub struct Blueprint {
    seed: u64,
    has_home: bool,
    pub catalogue: Catalogue,
    pub models: Models,
    pub landscape: Option<Arc<Landscape>>,
    pub spread: SpreadModels,
    /// The things of the level's placements in order, then its layouts', then the home village's.
    pub placed: Vec<Placed>,
    /// The first error in the level. No entry from that one on has been added.
    pub error: Option<LevelError>,
    /// The centre of the houses that are to be defended, if there are any.
    pub centre: Option<Cell>,
    by_chunk: HashMap<ChunkKey, ChunkEntries>,
    entries: usize,
    strokes: usize,
    villagers: usize,
}

fn over_limit(limit: usize, what: &str) -> LevelError {
    LevelError::new(&[], format!("this is over the limit of {limit} {what}"))
}

impl Blueprint {
    pub fn new(source: BlueprintSource) -> Self {
        let (seed, landscape) = (source.seed, source.landscape.cloned());
        let has_home = source.has_home && landscape.is_none();
        let (catalogue, models) = (source.catalogue.clone(), source.models.clone());
        let mut blueprint = Self {
            seed,
            has_home,
            catalogue,
            models,
            landscape,
            spread: source.spread,
            ..Self::default()
        };
        blueprint.error = blueprint.add_entries(source).err();
        blueprint.centre = blueprint.find_centre();
        blueprint
    }

    /// How many degrees true north is to the right of -z, which is up on every map. A landscape
    /// lies on the grid of its source, and that may be turned. Winds are given from true north.
    pub fn north_degrees(&self) -> f64 {
        self.landscape.as_ref().map_or(0.0, |landscape| landscape.survey.north_degrees)
    }

    /// The generator's world, with no level.
    pub fn generated(seed: u64) -> Self {
        Self::new(BlueprintSource {
            seed,
            has_home: true,
            landscape: None,
            spread: SpreadModels::default(),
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

    fn add_entries(&mut self, source: BlueprintSource) -> Result<(), LevelError> {
        self.catalogue = source.catalogue.with(source.groups, source.filters, source.kinds)?;
        if source.placements.len() > MAX_PLACEMENTS {
            return Err(over_limit(MAX_PLACEMENTS, "placements").within("place", MAX_PLACEMENTS));
        } else if source.layouts.len() > MAX_LAYOUTS {
            return Err(over_limit(MAX_LAYOUTS, "villages").within("village", MAX_LAYOUTS));
        }
        let mut plans = Vec::new();
        for (&kind, strokes) in StrokeKind::VARIANTS.iter().zip(source.strokes) {
            // Layouts are planned on the sculpted land, and their strokes go under the level's own
            // paint, water and roads.
            if kind == StrokeKind::Paint {
                self.check_heights()?;
                plans.extend(source.layouts.iter().map(|layout| self.plan_village(layout)));
                self.add_layout_strokes(&plans, StrokeKind::Sculpt)?;
            }
            self.add_layout_strokes(&plans, kind)?;
            for (index, stroke) in strokes.iter().enumerate() {
                self.add_stroke(kind, stroke).map_err(|error| error.within(kind.key(), index))?;
            }
        }
        for (index, placement) in source.placements.iter().enumerate() {
            self.add_placement(placement).map_err(|error| error.within("place", index))?;
        }
        for (index, plan) in plans.iter().enumerate() {
            for placement in &plan.placements {
                self.add_placement(placement).map_err(|error| error.within("village", index))?;
            }
        }
        if self.has_home {
            for key in HOME.chunks() {
                self.village_things(key, HOME.square)
                    .into_iter()
                    .try_for_each(|it| self.add(it))?;
            }
        }
        Ok(())
    }

    /// Refuses sculpting that takes the ground past the heights that a chunk can hold.
    fn check_heights(&self) -> Result<(), LevelError> {
        let limit = f64::from(Chunk::MAX_HEIGHT_METRES);
        let may_pass = |listed: &ChunkEntries| {
            segments::total_rise(&listed.segments) + Survey::HEIGHT_METRES.end() > limit
        };
        let passes = |key: &ChunkKey| {
            let mut vertices =
                key.cells().filter(|cell| (cell.x | cell.z) % QUAD_METRES as i64 == 0);
            vertices.any(|cell| self.height(place_of(cell)).abs() > limit)
        };
        let too_high = self.by_chunk.iter().filter(|(key, listed)| may_pass(listed) && passes(key));
        let stroke = too_high.filter_map(|(_, listed)| Some(listed.segments.last()?.stroke)).min();
        // Sculpting comes first, and strokes are numbered from one.
        let error = |number| over_limit(limit as usize, "m of height").within("sculpt", number - 1);
        stroke.map(error).map_or(Ok(()), Err)
    }

    fn add_layout_strokes(
        &mut self,
        plans: &[VillagePlan],
        wanted: StrokeKind,
    ) -> Result<(), LevelError> {
        for (index, plan) in plans.iter().enumerate() {
            for (kind, stroke) in plan.strokes.iter().filter(|(kind, _)| *kind == wanted) {
                self.add_stroke(*kind, stroke).map_err(|error| error.within("village", index))?;
            }
        }
        Ok(())
    }

    /// The list of a chunk, to add one entry to. Fails if that would pass a limit.
    fn list_of(&mut self, key: ChunkKey) -> Result<&mut ChunkEntries, LevelError> {
        self.entries += 1;
        match self.by_chunk.entry(key).or_default() {
            _ if self.entries > MAX_ENTRIES => {
                Err(over_limit(MAX_ENTRIES, "chunks touched, by all entries together"))
            }
            listed if listed.things.len() >= MAX_PLACED_ON_CHUNK => {
                Err(over_limit(MAX_PLACED_ON_CHUNK, "things in or beside 32 m square"))
            }
            listed if listed.segments.len() >= MAX_SEGMENTS_ON_CHUNK => {
                Err(over_limit(MAX_SEGMENTS_ON_CHUNK, "points of strokes in 32 m square"))
            }
            listed => Ok(listed),
        }
    }

    fn add_stroke(&mut self, kind: StrokeKind, stroke: &Stroke) -> Result<(), LevelError> {
        self.strokes += 1;
        for segment in Segment::of_stroke(kind, self.strokes, stroke, |at| self.height(at))? {
            for key in segment.chunks() {
                self.list_of(key)?.segments.push(segment);
            }
        }
        Ok(())
    }

    fn add_placement(&mut self, placement: &Placement) -> Result<(), LevelError> {
        let placed = self.catalogue.place(placement, &self.models)?;
        self.villagers += usize::from(placed.thing.kind == ThingKind::Villager);
        if self.villagers > MAX_VILLAGERS {
            return Err(over_limit(MAX_VILLAGERS, "placed villagers"));
        }
        self.add(placed)
    }

    /// Lists a thing under each chunk that it affects.
    fn add(&mut self, placed: Placed) -> Result<(), LevelError> {
        self.placed.push(placed);
        let Placed { key, thing } = placed;
        let margin = match thing.kind {
            ThingKind::Villager => return Ok(()),
            _ if thing.traits.levels_ground || thing.traits.gives_water => PAD_REACH_METRES,
            // This covers both a person's clearance and the plants that the thing displaces.
            _ => grading::CLEARING_METRES,
        };
        chunks_reached(key, thing, margin).try_for_each(|(key, seen)| {
            let listed = self.list_of(key)?;
            listed.large_things += usize::from(thing.metres().xz().max_element() > CHUNK_METRES);
            if listed.large_things > MAX_LARGE_ON_CHUNK {
                return Err(over_limit(MAX_LARGE_ON_CHUNK, "things over 32 m long in one place"));
            }
            listed.has_house |= thing.traits.counts;
            listed.things.push(seen);
            Ok(())
        })
    }

    /// The things on one chunk of a generated village, whose ground is already flat.
    fn village_things(&self, key: ChunkKey, square: ChunkKey) -> Vec<Placed> {
        let place = |placement: Placement| {
            let counts = (square != HOME.square).then_some(false);
            let placement = Placement { levels: Some(false), counts, ..placement };
            self.catalogue.place(&placement, &self.models).ok()
        };
        let placements = village_blocks::placements(self.seed, key, key == square);
        placements.into_iter().filter_map(place).collect()
    }

    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn has_home(&self) -> bool {
        self.has_home
    }

    /// A reader of the landscape, if the level has one.
    pub fn sampler(&self) -> Option<Sampler<'_>> {
        self.landscape.as_ref().map(|landscape| Sampler::new(landscape, self.seed))
    }

    /// Whether any of the level's entries is on a chunk or beside it.
    pub fn changes(&self, key: ChunkKey) -> bool {
        self.by_chunk.contains_key(&key)
    }

    /// Whether one of the houses that are to be defended is on a chunk or beside it.
    pub fn has_house_near(&self, key: ChunkKey) -> bool {
        self.by_chunk.get(&key).is_some_and(|listed| listed.has_house)
    }

    fn segments(&self, key: ChunkKey) -> &[Segment] {
        self.by_chunk.get(&key).map_or(&[], |listed| &listed.segments)
    }

    /// Whether any stroke is on a chunk or beside it.
    pub fn has_strokes(&self, key: ChunkKey) -> bool {
        !self.segments(key).is_empty()
    }

    /// The cover that the level's strokes lay at a point, if any does. It costs far less than a chunk.
    pub fn painted_cover(&self, at: DVec2) -> Option<Cover> {
        segments::cover_at(self.segments(chunk_under(at)), at)
    }

    /// The height of the cell at a point, after strokes but before any building flattens it.
    pub fn height(&self, at: DVec2) -> f64 {
        let cell = cell_at(at);
        let natural = match self.sampler() {
            Some(mut sampler) => sampler.height(cell),
            None => Generator::at(self.seed, cell).height(cell),
        };
        segments::apply_to_height(self.segments(chunk_under(at)), place_of(cell), natural)
    }

    /// The generator's cover at a place that rises by `slope` for each metre. It costs far less than a chunk.
    pub fn generated_cover(&self, place: Cell, slope: f64) -> Cover {
        Generator::for_level(self.seed, place, self.has_home).cover(place, slope)
    }

    /// Expands a village layout on this level's land.
    pub fn plan_village(&self, layout: &Layout) -> VillagePlan {
        layout.lay_out(self.seed, &|at| self.height(at))
    }

    /// Makes a chunk: its natural ground, the level's changes to that, and then its things.
    pub fn chunk(&self, key: ChunkKey) -> Chunk {
        let (mut chunk, village) = match self.sampler() {
            Some(mut sampler) => (sampler.chunk(key), None),
            None => Generator::chunk(self.seed, key, self.has_home),
        };
        let (natural, listed) = (chunk.cover, self.by_chunk.get(&key));
        if let Some(ChunkEntries { things, segments, .. }) = listed {
            let level =
                |thing: &Thing| self.height(place_of(key.cell(0)) + thing.centre().as_dvec2());
            grading::shape_ground(&mut chunk, key, segments, things, level);
        }
        let things = listed.map_or(&[][..], |listed| &listed.things);
        chunk.things = match village.filter(|village| village.chunks().any(|own| own == key)) {
            // The home village's things are among the level's, and are added below.
            Some(HOME) => Vec::new(),
            Some(village) => {
                self.village_things(key, village.square).iter().map(|one| one.thing).collect()
            }
            None => {
                let grown = scatter_vegetation(self.seed, key, &natural, &chunk.cover).into_iter();
                let kept = grown.filter(|plant| grading::has_room(plant, things));
                kept.map(|plant| self.catalogue.with_generated_traits(plant)).collect()
            }
        };
        let (own, overlapping): (Vec<Thing>, _) =
            things.iter().partition(|thing| thing.owner_offset() == IVec2::ZERO);
        chunk.things.extend(own);
        Chunk { overlapping, ..chunk }
    }

    pub(in crate::world) fn is_revision_of(&self, other: &Self) -> bool {
        (self.seed, self.has_home, &self.catalogue, &self.models, &self.landscape)
            == (other.seed, other.has_home, &other.catalogue, &other.models, &other.landscape)
    }

    /// A hash of the entries that affect a chunk, which changes whenever the chunk does.
    pub fn revision(&self, key: ChunkKey) -> u64 {
        let Some(ChunkEntries { things, segments, .. }) = self.by_chunk.get(&key) else { return 0 };
        // The height of a building's pad depends on the strokes in the chunk that owns it.
        let pads = things
            .iter()
            .filter(|thing| thing.traits.levels_ground && thing.owner_offset() != IVec2::ZERO);
        let of_owners: Vec<&[Segment]> =
            pads.map(|thing| self.segments(thing.owner(key))).collect();
        let joins: Vec<_> =
            of_owners.iter().copied().chain([&segments[..]]).map(Segment::joins).collect();
        FixedHasher.hash_one((things, segments, of_owners, joins))
    }

    /// Each chunk for which [`changes`](Self::changes) is true, in no order.
    pub fn changed_chunks(&self) -> impl Iterator<Item = ChunkKey> {
        self.by_chunk.keys().copied()
    }

    /// The things that count as houses for the goal.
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
