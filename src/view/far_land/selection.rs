//! The far tiles that have been streamed in, and the choice of those to draw and to ask for.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::image::ImageSampler;
use bevy::prelude::*;

use super::key::{FarKey, TEXELS};
use super::revisions::Revisions;
use super::tile::{BuiltFarTile, FarTile};
use crate::fire::Cell;
use crate::frame::Frame;
use crate::render::{CameraCulling, square_image};
use crate::view::scene::{Eye, ViewState};
use crate::view::terrain::ChunkRange;
use crate::world::ChunkStore;
use crate::world::landscape::Sampler;

/// Generated land ends in haze while the eye is under the first of these heights, and has none from the second.
const CLEARING_METRES: [f32; 2] = [12.0, 36.0];
/// A tile is split while it is nearer than this many of its sides, on foot and in the air. From the ground
/// it is seen edge on, and needs less detail.
const SPLIT_SIDES: [f32; 2] = [0.7, 1.25];
/// The factors on that, and on the priority, for a tile that is out of view.
const UNSEEN: (f32, f32) = (0.3, 0.1);
/// Plants and buildings stand up to this far above a tile's ground.
const STANDING_METRES: f32 = 32.0;

pub(super) struct LoadedTile {
    pub tile: FarTile,
    pub height_range: [f32; 2],
    pub mesh: Handle<Mesh>,
    pub texture: Handle<Image>,
    /// The frame whose fire is painted on the texture, once one is.
    pub painted: Option<Arc<Frame>>,
    /// As in `PaintedTile`.
    pub flames: Vec<(Vec3, f32)>,
    /// Whether streaming has been told to make it again.
    is_outdated: bool,
}

#[derive(Clone, Copy)]
pub struct FarFlame {
    /// The vector from the eye.
    pub foot: Vec3,
    /// Half its width.
    pub metres: f32,
}

#[derive(Resource, Default)]
pub struct FarLand {
    pub(super) tiles: BTreeMap<FarKey, LoadedTile>,
    /// Those in view, each with its distance. They never overlap.
    pub(super) drawn: Vec<(FarKey, f32)>,
    /// The tiles for streaming to load, each with its priority.
    pub wanted: Vec<(FarKey, f32)>,
    revisions: Revisions,
}

/// How far the air lets the eye see.
#[derive(Clone, Copy)]
pub(super) struct Sight {
    /// From 0 where the haze hides all but the chunks, to 1.
    pub clearness: f32,
    /// From 0 on the ground to 1 in the air.
    pub aloft: f32,
    pub metres: f32,
}

impl Sight {
    pub fn new(view: &ViewState, range: ChunkRange) -> Self {
        let aloft =
            f32::inverse_lerp(CLEARING_METRES[0], CLEARING_METRES[1], range.altitude_metres);
        let aloft = aloft.clamp(0.0, 1.0);
        let (clearness, least) = match view.store.blueprint().landscape {
            Some(_) => (1.0, Sampler::HORIZON_METRES as f32),
            None => (aloft, 900.0),
        };
        Self { clearness, aloft, metres: least + 10.0 * range.altitude_metres.max(0.0) }
    }
}

impl FarLand {
    pub fn insert(
        &mut self,
        key: FarKey,
        BuiltFarTile { tile, mesh, .. }: BuiltFarTile,
        meshes: &mut Assets<Mesh>,
        images: &mut Assets<Image>,
    ) {
        let blank = square_image(TEXELS, &vec![[0; 4]; TEXELS * TEXELS]);
        let texture = images.add(Image { sampler: ImageSampler::linear(), ..blank });
        let (height_range, mesh) = (tile.heights.range(), meshes.add(mesh));
        let loaded = LoadedTile {
            tile,
            height_range,
            mesh,
            texture,
            painted: None,
            is_outdated: false,
            flames: Vec::new(),
        };
        self.tiles.insert(key, loaded);
    }

    /// An outdated tile stays until its successor arrives, or until it is no longer wanted.
    pub fn remove(&mut self, key: FarKey) {
        if self.tiles.get(&key).is_some_and(|loaded| !loaded.is_outdated) {
            self.tiles.remove(&key);
        }
    }

    /// Calls `forget` with each tile that an edit has changed, until that returns true.
    pub fn outdate(&mut self, store: &Arc<ChunkStore>, mut forget: impl FnMut(FarKey) -> bool) {
        let Self { tiles, wanted, revisions, .. } = self;
        tiles.retain(|key, loaded| {
            if !loaded.is_outdated && loaded.tile.revision != revisions.of(store, *key) {
                loaded.is_outdated = forget(*key);
            }
            !loaded.is_outdated || wanted.iter().any(|(other, _)| other == key)
        });
    }

    /// The height of the ground at a place, by the finest tile that is there.
    pub fn height(&self, place: Cell) -> Option<f32> {
        let mut keys = (0..=FarKey::TOP_LEVEL).map(|level| FarKey::containing(level, place));
        keys.find_map(|key| Some(self.tiles.get(&key)?.tile.heights.at(key.offset_of(place))))
    }

    pub(super) fn drawn(&self) -> impl Iterator<Item = (FarKey, f32, &LoadedTile)> {
        self.drawn.iter().filter_map(|(key, metres)| Some((*key, *metres, self.tiles.get(key)?)))
    }

    pub fn flames(&self, eye: Eye) -> impl Iterator<Item = FarFlame> {
        self.drawn().flat_map(move |(key, _, loaded)| {
            let corner = eye.to(key.corner());
            loaded
                .flames
                .iter()
                .map(move |&(foot, metres)| FarFlame { foot: corner + foot, metres })
        })
    }
}

/// One walk down the quadtree.
struct Walk<'a> {
    tiles: &'a BTreeMap<FarKey, LoadedTile>,
    culling: &'a CameraCulling,
    eye: Eye,
    sight: Sight,
    range: ChunkRange,
    drawn: Vec<(FarKey, f32)>,
    wanted: Vec<(FarKey, f32)>,
}

impl Walk<'_> {
    /// Returns whether all of the tile that is in view has been drawn. `heights` are a guess at its lowest
    /// and highest, for use until it is loaded.
    fn visit(&mut self, key: FarKey, heights: [f32; 2], is_wanted: bool) -> bool {
        let (loaded, side) = (self.tiles.get(&key), key.metres() as f32);
        let heights @ [low, high] = loaded.map_or(heights, |loaded| loaded.height_range);
        let least = self.eye.to(key.corner()) + Vec3::Y * low;
        let most = least + vec3(side, high - low + STANDING_METRES, side);
        let nearest = Vec3::ZERO.clamp(least, most);
        let is_under_chunks = least.abs().max(most.abs()).xz().length() < self.range.metres;
        if nearest.xz().length() > self.sight.metres || is_under_chunks {
            return true;
        }
        let centre = self.culling.eye + least.midpoint(most);
        let is_seen = self.culling.is_box_in_frustum(centre, (most - least) / 2.0);
        let (share, urgency) = if is_seen { (1.0, 1.0) } else { UNSEEN };
        // The chunks stand in for what is near, so no tile need be finer than their edge calls for.
        let metres = nearest.length().max(self.range.metres);
        let is_too_large = side > self.sight.metres;
        let split_sides = SPLIT_SIDES[0].lerp(SPLIT_SIDES[1], self.sight.aloft) * share;
        let is_split = metres < side * split_sides || is_too_large;
        if is_wanted && !is_too_large {
            self.wanted.push((key, urgency * (0.5 * side / metres).min(4.0)));
        }

        // While a tile is missing, its quarters may still be there from when the eye was nearer.
        let (first, mut is_covered) = (self.drawn.len(), false);
        let quarters = key.quarters().filter(|_| is_wanted && (is_split || loaded.is_none()));
        if let Some(quarters) = quarters {
            is_covered = quarters.map(|it| self.visit(it, heights, is_split)) == [true; 4];
        }
        if !is_covered && is_seen && loaded.is_some() {
            self.drawn.truncate(first);
            self.drawn.push((key, metres));
        }
        is_covered || loaded.is_some() || !is_seen
    }
}

pub fn choose(
    view: Res<ViewState>,
    range: Res<ChunkRange>,
    culling: Res<CameraCulling>,
    land: ResMut<FarLand>,
) {
    let (land, eye, sight) = (land.into_inner(), view.eye, Sight::new(&view, *range));
    let (drawn, wanted) = default();
    let mut walk =
        Walk { tiles: &land.tiles, culling: &culling, eye, sight, range: *range, drawn, wanted };
    let middle = FarKey::containing(FarKey::TOP_LEVEL, Cell::containing(eye.position));
    let reach = (sight.metres / middle.metres() as f32).ceil() as i64;
    let ground = -eye.to(middle.corner()).y - range.altitude_metres;
    for (x, z) in (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |z| (x, z))) {
        if sight.clearness > 0.0 {
            walk.visit(FarKey { x: middle.x + x, z: middle.z + z, ..middle }, [ground; 2], true);
        }
    }
    (land.drawn, land.wanted) = (walk.drawn, walk.wanted);
}
