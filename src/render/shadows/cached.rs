//! The map of all that stands still. It is kept, and the next one is drawn over several frames.
//! What moves can be drawn over a copy of it.

use std::hash::BuildHasher;

use bevy::math::I64Vec3;
use bevy::platform::hash::FixedHasher;
use bevy::prelude::*;

use super::casters::{self, MovingCasters};
use super::fitting::SunBox;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::view::draws::{Draw, DrawList, Part, Take, View};
use crate::view::scenery::ChunkDraws;
use crate::view::stages::Stages;
use crate::world::ground_position;

/// The map is centred on a grid of this many metres, and reaches that much further than its shadows.
const GRID_METRES: i64 = 16;
/// A frame draws about this many triangles of the next map.
const TRIANGLES_PER_FRAME: usize = 1200;
/// It draws more if the map would otherwise take longer than this.
const MAX_FRAMES: usize = 24;

#[derive(Clone, Copy, PartialEq)]
struct Contents {
    sun_box: SunBox,
    /// Of the render space that the box is in.
    origin: WorldPosition,
    casters: u64,
    generation: u32,
}

#[derive(Default)]
pub(super) struct FarMap {
    shown: Option<Contents>,
    next: Option<Contents>,
    /// What is left to draw of the next, a frame's share at a time.
    shares: Vec<Vec<Draw>>,
}

/// Cuts a list into shares of about equal triangles. There is always one.
fn share_out(draws: Vec<Draw>, max_frames: usize) -> Vec<Vec<Draw>> {
    let total: usize = draws.iter().map(|draw| draw.indices.len() / 3).sum();
    let allowance = TRIANGLES_PER_FRAME.max(total / max_frames + 1);
    let (mut shares, mut drawn) = (vec![Vec::new(); total / allowance + 1], 0);
    for draw in draws {
        let triangles = draw.indices.len() / 3;
        shares[drawn / allowance].push(draw);
        drawn += triangles;
    }
    shares
}

pub(super) fn draw(
    (chunks, moving): (ChunkDraws, MovingCasters),
    stages: Res<Stages>,
    mut list: ResMut<DrawList>,
    mut map: Local<FarMap>,
) {
    let Some((stage, pixels)) = stages.plan().and_then(|plan| plan.view(View::FarSun)) else {
        return;
    };
    let (origin, generation) = (chunks.origin.position(), stages.generation());
    map.shown.take_if(|shown| shown.generation != generation);
    map.next.take_if(|next| next.generation != generation);

    let mut is_first = false;
    if map.next.is_none() && list.globals.sunlight != Vec3::ZERO {
        let grid = I64Vec3::splat(GRID_METRES);
        let middle = chunks.view.eye.position.whole_metres().div_euclid(grid) * grid + grid / 2;
        let middle = ground_position(Cell::new(middle.x, middle.z)) + Vec3::Y * middle.y as f32;
        let centre = chunks.origin.to_render(chunks.view.place(middle));
        let sun_box =
            SunBox::new(list.globals.sun, centre, stage.metres + GRID_METRES as f32, pixels.x);
        let signatures =
            casters::chunks(&chunks, sun_box).map(|(key, loaded)| chunks.signature(key, loaded));
        let casters = signatures.fold(0, |hash, next| FixedHasher.hash_one((hash, next)));
        let wanted = Contents { sun_box, origin, casters, generation };
        if map.shown != Some(wanted) {
            // With no map to show meanwhile, it is drawn at once.
            let max_frames = if map.shown.is_some() { MAX_FRAMES } else { 1 };
            let shares =
                share_out(casters::draws(&chunks, sun_box, &stage.materials, 1), max_frames);
            (map.next, map.shares, is_first) = (Some(wanted), shares, true);
        }
    }
    if let Some(next) = map.next {
        let draws = map.shares.pop().unwrap_or_default();
        let is_last = map.shares.is_empty();
        let (lens, part) = (next.sun_box.lens(), Part::Share { is_first, is_last });
        list.takes.push(Take { view: View::FarSun, lens, part, draws });
        list.is_catching_up = true;
        if is_last {
            map.shown = map.next.take();
        }
    }
    if let Some(shown) = map.shown {
        let sun_box = shown.sun_box.shifted((shown.origin - origin).as_vec3());
        list.globals.far_shadows = sun_box.map(stage.metres);
        if stages.plan().is_some_and(|plan| plan.view(View::MovingSun).is_some()) {
            let draws =
                moving.iter().flat_map(|entity| casters::model(&chunks, entity, sun_box)).collect();
            list.takes.push(Take {
                view: View::MovingSun,
                lens: sun_box.lens(),
                part: Part::Whole,
                draws,
            });
        }
    }
}
