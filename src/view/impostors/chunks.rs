//! One picture of all that stands on a far chunk.

use std::hash::BuildHasher;

use bevy::camera::primitives::Aabb;
use bevy::math::FloatOrd;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;

use super::card::Card;
use super::light::Lighting;
use super::trees::{self, TreePictures};
use crate::position::WorldPosition;
use crate::view::draws::{Cullable, DrawList, Part, QuadVertex, Sight, Take, View};
use crate::view::flames::VisibleFires;
use crate::view::materials::GameMaterial;
use crate::view::scenery::{ChunkDraws, LoadedChunk, SLOTS, Scenery, StandIns, metres_to, slot};
use crate::view::stages::Stages;
use crate::view::{Graphics, ViewState};
use crate::world::{ChunkKey, chunks_around, corner};

const REDRAWN_PER_FRAME: usize = 3;
/// A picture is redrawn when parallax has put it this many pixels out.
const STALE_PIXELS: f32 = 1.0;
/// Past this it is not shown, and the chunk is drawn as it is until its turn comes.
const USELESS_PIXELS: f32 = 4.0;
/// A picture has up to this many texels to a pixel, and is not used with fewer than its inverse.
const SHARPNESS: f32 = 1.25;

struct Picture {
    card: Card,
    texels: URect,
    signature: u64,
}

/// A chunk that is far enough to be a picture. Its `Aabb` holds the card, which is culled as itself.
#[derive(Component)]
#[require(Cullable)]
pub(super) struct Wood {
    key: ChunkKey,
    /// The card that a new picture would have.
    card: Card,
    picture: Option<Picture>,
}

/// The atlas's size, while the stages both draw and show it.
fn atlas(stages: &Stages) -> Option<UVec2> {
    let plan = stages.plan().filter(|_| stages.draws(GameMaterial::Woods));
    Some(plan?.view(View::Woods)?.1)
}

pub(super) fn choose(
    mut commands: Commands,
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    scenery: Res<Scenery>,
    stages: Res<Stages>,
    sight: Res<Sight>,
    fires: Res<VisibleFires>,
    mut woods: Query<(Entity, &mut Wood, &mut Aabb, &mut WorldPosition)>,
    mut generation: Local<u32>,
) {
    // Beyond the probes' light and the shadows, which a picture leaves out.
    let least_metres = graphics.either(120.0, 150.0);
    let room = atlas(&stages).map_or(Vec2::ZERO, |atlas| (atlas / SLOTS).as_vec2() * SHARPNESS);
    let card = |key: ChunkKey, loaded: &LoadedChunk| {
        // Flames must be able to stand between the trees.
        let is_far =
            metres_to(key, view.eye.position) > least_metres && !fires.threatened.contains(&key);
        let card = Card::new(
            loaded.standing.filter(|_| is_far)?,
            -view.eye.to(corner(key)),
            sight.focal_pixels,
        );
        card.pixels(sight.focal_pixels).cmple(room).all().then_some((key, card))
    };
    let mut cards: Vec<_> =
        scenery.in_sight().filter_map(|(key, loaded)| card(key, loaded)).collect();
    let are_lost = std::mem::replace(&mut *generation, stages.generation()) != stages.generation();
    for (entity, mut wood, mut bounds, mut position) in &mut woods {
        let Ok(index) = cards.binary_search_by_key(&wood.key, |(key, _)| *key) else {
            commands.entity(entity).despawn();
            continue;
        };
        wood.card = cards.remove(index).1;
        let eye = -view.eye.to(corner(wood.key));
        wood.picture
            .take_if(|old| are_lost || old.card.parallax(eye, sight.focal_pixels) > USELESS_PIXELS);
        let old = wood.picture.iter().flat_map(|old| old.card.corners());
        *bounds = Aabb::enclosing(old.chain(wood.card.corners())).unwrap_or_default();
        position.set_if_neq(view.place(corner(wood.key)));
    }
    for (key, card) in cards {
        let bounds = Aabb::enclosing(card.corners()).unwrap_or_default();
        commands.spawn((Wood { key, card, picture: None }, bounds, view.place(corner(key))));
    }
}

/// The ground of the chunk and its neighbours, which hides what is behind a rise.
fn grounds(scenery: &Scenery, key: ChunkKey) -> impl Iterator<Item = (ChunkKey, &LoadedChunk)> {
    let loaded = chunks_around(key, 1).filter_map(|key| Some((key, scenery.0.get(&key)?)));
    loaded.filter(|(_, loaded)| loaded.is_in_sight)
}

impl Wood {
    fn take(
        &self,
        chunks: &ChunkDraws,
        list: &mut DrawList,
        texels: URect,
        tolerance: f32,
        has_trees: bool,
    ) -> Take {
        let (corner, loaded) = (chunks.corner(self.key), &chunks.scenery.0[&self.key]);
        let lens = self.card.lens(corner);
        let grounds =
            grounds(&chunks.scenery, self.key).map(|(key, loaded)| chunks.ground(key, loaded, 2));
        let models = loaded
            .models
            .iter()
            .flat_map(|entity| chunks.models.whole(*entity, |_, _, _| Some(tolerance)));
        let mut draws: Vec<_> = grounds.chain(models).collect();
        if has_trees {
            let plants = loaded.plants.iter().map(|plant| (plant, corner, 1.0));
            draws.push(list.add_quads(GameMaterial::Trees, trees::quads(plants, lens.position)));
        } else {
            draws.extend(
                loaded.plants.iter().map(|plant| chunks.plants.draw(plant, corner, tolerance)),
            );
        }
        Take { view: View::Woods, lens, part: Part::Slot(texels), draws }
    }
}

impl Picture {
    fn quad(&self, corner: Vec3, atlas: UVec2) -> [QuadVertex; 4] {
        // The card's edges sample the middles of the outermost texels.
        let Rect { min, max } = self.texels.as_rect().inflate(-0.5);
        let places =
            [vec2(min.x, max.y), max, vec2(max.x, min.y), min].map(|n| n / atlas.as_vec2());
        let corners = self.card.corners();
        std::array::from_fn(|n| {
            [
                (corner + corners[n]).extend(self.card.half_depth()),
                places[n].extend(0.0).extend(0.0),
                Vec4::ONE,
            ]
        })
    }
}

pub(super) fn redraw(
    chunks: ChunkDraws,
    stages: Res<Stages>,
    sight: Res<Sight>,
    lighting: Res<Lighting>,
    trees: Res<TreePictures>,
    mut woods: Query<(Entity, &mut Wood)>,
    mut stand_ins: ResMut<StandIns>,
    mut list: ResMut<DrawList>,
) {
    stand_ins.woods.clear();
    let Some(atlas) = atlas(&stages) else { return };
    let mut seen = Vec::new();
    for (entity, wood) in &mut woods {
        if !sight.seen.contains(&entity) {
            stand_ins.woods.insert(wood.key);
            continue;
        }
        let (key, scenery) = (wood.key, &*chunks.scenery);
        let contents = (chunks.signature(key, &scenery.0[&key]), grounds(scenery, key).count());
        let signature = FixedHasher.hash_one((
            contents,
            *lighting,
            trees.are_fresh(),
            sight.focal_pixels as u32,
        ));
        let urgency = wood.picture.as_ref().map_or(f32::MAX, |picture| {
            let parallax =
                picture.card.parallax(sight.eye - chunks.corner(key), sight.focal_pixels);
            if picture.signature == signature { parallax } else { parallax + 2.0 * STALE_PIXELS }
        });
        seen.push((urgency, signature, wood));
    }

    seen.sort_by_key(|(urgency, _, wood)| (FloatOrd(-urgency), wood.key));
    let stale = seen.iter_mut().filter(|(urgency, ..)| *urgency > STALE_PIXELS);
    for (_, signature, wood) in stale.take(REDRAWN_PER_FRAME) {
        let (room, wanted) = (atlas / SLOTS, wood.card.pixels(sight.focal_pixels) * SHARPNESS);
        let least = slot(wood.key) * room;
        let texels =
            URect::from_corners(least, least + wanted.ceil().as_uvec2().clamp(UVec2::ONE, room));
        let tolerance = sight.tolerance(metres_to(wood.key, chunks.view.eye.position));
        let take = wood.take(&chunks, &mut list, texels, tolerance, stand_ins.trees.is_some());
        list.takes.push(take);
        list.is_catching_up = true;
        wood.picture = Some(Picture { card: wood.card, texels, signature: *signature });
    }

    seen.sort_by_key(|(.., wood)| {
        (FloatOrd(-metres_to(wood.key, chunks.view.eye.position)), wood.key)
    });
    let shown = || seen.iter().filter_map(|(.., wood)| Some((wood.key, wood.picture.as_ref()?)));
    stand_ins.woods.extend(shown().map(|(key, _)| key));
    let quads = shown().map(|(key, picture)| picture.quad(chunks.corner(key), atlas));
    let draw = list.add_quads(GameMaterial::Woods, quads);
    list.eye.draws.push(draw);
}
