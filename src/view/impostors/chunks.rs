//! The impostors of whole chunks: one picture of all that stands on a distant chunk.
//!
//! Each far chunk has an entity, so that its billboard is culled like anything else. Its picture is redrawn
//! when parallax has put it a pixel out, or what it shows has changed. The worst are redrawn first, and a
//! chunk with no usable picture is drawn as meshes until its turn comes.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use bevy::camera::primitives::Aabb;
use bevy::math::FloatOrd;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;

use super::plants;
use super::plants::{PlantImpostors, plant_quads};
use super::revision::LightRevision;
use crate::position::WorldPosition;
use crate::render::{
    Billboard, CameraCulling, Cullable, Draw, DrawList, Quad, Stages, TargetRegion, ViewDraws,
    ViewKind,
};
use crate::view::flames::VisibleFires;
use crate::view::scene::materials;
use crate::view::scenery::{ChunkScenery, ImpostorChoices, Scenery, SceneryDraws};
use crate::view::terrain::{
    ATLAS_SLOTS, LoadedChunk, Terrain, TerrainDraws, atlas_slot, metres_to,
};
use crate::world::{ChunkKey, chunks_around, corner};

const REDRAWN_PER_FRAME: usize = 3;
/// A picture is redrawn when parallax has put it this many pixels out.
const STALE_PIXELS: f32 = 1.0;
/// Past this it is not shown at all.
const USELESS_PIXELS: f32 = 4.0;
/// A picture has up to this many texels to a pixel. It is not used with fewer than the inverse of that.
const SHARPNESS: f32 = 1.25;

struct Picture {
    billboard: Billboard,
    /// Its place in the atlas.
    texels: URect,
    /// A hash of all that it shows.
    signature: u64,
}

/// A chunk that is far enough off to be a picture. Its `Aabb` holds the billboard.
#[derive(Component)]
#[require(Cullable)]
pub struct ChunkImpostor {
    key: ChunkKey,
    /// The billboard that a new picture would have.
    billboard: Billboard,
    picture: Option<Picture>,
}

/// The atlas's size, while the stages both draw and show it.
fn atlas_size(stages: &Stages) -> Option<UVec2> {
    Some(stages.view(ViewKind::ChunkImpostors).filter(|_| stages.draws(&materials::WOODS))?.1)
}

/// A new generation of the stages starts with an empty atlas.
pub fn forget_lost(
    stages: Res<Stages>,
    mut impostors: Query<&mut ChunkImpostor>,
    mut generation: Local<u32>,
) {
    if std::mem::replace(&mut *generation, stages.generation()) != stages.generation() {
        impostors.iter_mut().for_each(|mut impostor| impostor.picture = None);
    }
}

pub fn choose(
    mut commands: Commands,
    land: TerrainDraws,
    scenery: Res<Scenery>,
    stages: Res<Stages>,
    culling: Res<CameraCulling>,
    fires: Res<VisibleFires>,
    mut impostors: Query<(Entity, &mut ChunkImpostor, &mut Aabb, &mut WorldPosition)>,
) {
    let (view, focal_pixels) = (&*land.view, culling.focal_pixels);
    // This is beyond the probes' light and the shadows, which a picture leaves out.
    let least_metres = land.graphics.either(120.0, 150.0);
    let slot = atlas_size(&stages).map_or(UVec2::ZERO, |atlas| atlas / ATLAS_SLOTS);
    let billboard = |(&key, own): (&ChunkKey, &ChunkScenery)| {
        // A burning chunk stays as meshes, since flames must be able to stand between its trees.
        let is_far = metres_to(key, view.eye.position) > least_metres;
        let bounds = own.bounds.filter(|_| is_far && !fires.burning_chunks.contains(&key))?;
        let billboard = Billboard::new(bounds, -view.eye.to(corner(key)), focal_pixels);
        let fits = billboard.pixels(focal_pixels).cmple(slot.as_vec2() * SHARPNESS).all();
        fits.then_some((key, billboard))
    };
    let mut wanted: BTreeMap<_, _> = scenery.0.iter().filter_map(billboard).collect();
    for (entity, mut impostor, mut bounds, mut position) in &mut impostors {
        let Some(billboard) = wanted.remove(&impostor.key) else {
            commands.entity(entity).despawn();
            continue;
        };
        let eye = -view.eye.to(corner(impostor.key));
        impostor.billboard = billboard;
        impostor.picture.take_if(|old| old.billboard.parallax(eye, focal_pixels) > USELESS_PIXELS);
        let old = impostor.picture.iter().flat_map(|old| old.billboard.corners());
        *bounds = Aabb::enclosing(old.chain(billboard.corners())).unwrap_or_default();
        position.set_if_neq(view.place(corner(impostor.key)));
    }
    for (key, billboard) in wanted {
        let bounds = Aabb::enclosing(billboard.corners()).unwrap_or_default();
        commands.spawn((
            ChunkImpostor { key, billboard, picture: None },
            bounds,
            view.place(corner(key)),
        ));
    }
}

/// A chunk and its neighbours. Their ground is drawn into its picture, to hide what is behind a rise.
fn with_neighbours(
    terrain: &Terrain,
    key: ChunkKey,
) -> impl Iterator<Item = (ChunkKey, &LoadedChunk)> {
    chunks_around(key, 1).filter_map(|key| Some((key, terrain.get(key)?)))
}

pub fn redraw(
    chunks: SceneryDraws,
    stages: Res<Stages>,
    culling: Res<CameraCulling>,
    revision: Res<LightRevision>,
    plants: Res<PlantImpostors>,
    mut impostors: Query<(Entity, &mut ChunkImpostor)>,
    mut list: ResMut<DrawList>,
) {
    let Some(atlas) = atlas_size(&stages) else { return };
    let mut stale = Vec::new();
    for (_, impostor) in impostors.iter_mut().filter(|(id, _)| culling.visible.contains(id)) {
        let key = impostor.key;
        let contents = (chunks.signature(key), with_neighbours(&chunks.terrain, key).count());
        let conditions = (*revision, plants.are_fresh(), culling.focal_pixels as u32);
        let signature = FixedHasher.hash_one((contents, conditions));
        let urgency = impostor.picture.as_ref().map_or(f32::MAX, |old| {
            let pixels =
                old.billboard.parallax(culling.eye - chunks.corner(key), culling.focal_pixels);
            if old.signature == signature { pixels } else { pixels + 2.0 * STALE_PIXELS }
        });
        stale.extend((urgency > STALE_PIXELS).then_some((urgency, signature, impostor)));
    }
    stale.sort_by_key(|(urgency, _, impostor)| (FloatOrd(-urgency), impostor.key));
    for (_, signature, mut impostor) in stale.into_iter().take(REDRAWN_PER_FRAME) {
        let ChunkImpostor { key, billboard, .. } = *impostor;
        let (slot, wanted) =
            (atlas / ATLAS_SLOTS, billboard.pixels(culling.focal_pixels) * SHARPNESS);
        let (min, size) =
            (atlas_slot(key) * slot, wanted.ceil().as_uvec2().clamp(UVec2::ONE, slot));
        let texels = URect { min, max: min + size };
        impostor.picture = Some(Picture { billboard, texels, signature });

        let (corner, own) = (chunks.corner(key), &chunks.scenery.0[&key]);
        let lens = billboard.lens(corner);
        let tolerance = culling.tolerance(metres_to(key, chunks.view.eye.position));
        let ground = with_neighbours(&chunks.terrain, key)
            .map(|(key, loaded)| chunks.ground(key, loaded, 2));
        let models =
            own.structures.iter().flat_map(|id| chunks.models.whole(*id, |_| Some(tolerance)));
        let mut draws: Vec<Draw> = ground.chain(models).collect();
        if plants::atlas_size(&stages).is_some() {
            let plants = own.plants.iter().map(|plant| (plant, corner, 1.0));
            draws.push(list.add_quads(&materials::TREES, plant_quads(plants, lens.position)));
        } else {
            draws.extend(
                own.plants.iter().map(|plant| chunks.plants.draw(plant, corner, tolerance)),
            );
        }
        list.views.push(ViewDraws::new(
            ViewKind::ChunkImpostors,
            lens,
            TargetRegion::Slot(texels),
            draws,
        ));
        list.is_catching_up = true;
    }
}

impl Picture {
    fn quad(&self, corner: Vec3, atlas: UVec2) -> Quad {
        // The billboard's edges sample the middles of the outermost texels.
        let Rect { min, max } = self.texels.as_rect().inflate(-0.5);
        let places =
            [vec2(min.x, max.y), max, vec2(max.x, min.y), min].map(|n| n / atlas.as_vec2());
        let corners =
            self.billboard.corners().map(|at| (corner + at).extend(self.billboard.half_depth()));
        std::array::from_fn(|n| [corners[n], places[n].extend(0.0).extend(0.0), Vec4::ONE])
    }
}

pub fn draw(
    land: TerrainDraws,
    stages: Res<Stages>,
    culling: Res<CameraCulling>,
    impostors: Query<(Entity, &ChunkImpostor)>,
    mut choices: ResMut<ImpostorChoices>,
    mut list: ResMut<DrawList>,
) {
    choices.chunks.clear();
    let Some(atlas) = atlas_size(&stages) else { return };
    let mut shown = Vec::new();
    for (entity, ChunkImpostor { key, picture, .. }) in &impostors {
        // If the billboard has been culled, so has all that is behind it.
        let is_visible = culling.visible.contains(&entity);
        choices.chunks.extend((!is_visible || picture.is_some()).then_some(*key));
        shown.extend(picture.as_ref().filter(|_| is_visible).map(|picture| (*key, picture)));
    }
    shown.sort_by_key(|(key, _)| (FloatOrd(-metres_to(*key, land.view.eye.position)), *key));
    let quads = shown.iter().map(|(key, picture)| picture.quad(land.corner(*key), atlas));
    list.draw_quads(&materials::WOODS, quads);
}
