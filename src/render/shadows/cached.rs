//! A shadow map that is kept between frames, for all that stands still.
//!
//! When its contents change, the next map is drawn into a second texture over several frames, so
//! that no frame pays for all of it. The old map stays in use until the new one is complete.

use bevy::prelude::*;

use super::frustum::ShadowFrustum;
use crate::position::WorldPosition;
use crate::render::draws::{Draw, DrawList, TargetRegion, ViewDraws, ViewKind};

/// A frame draws about this many triangles of the next map.
const TRIANGLES_PER_FRAME: usize = 1200;
/// It draws more if the map would otherwise take more frames than this.
const MAX_FRAMES: usize = 24;

/// All that a map's picture depends on.
#[derive(Clone, Copy, PartialEq)]
pub struct ShadowContents {
    pub frustum: ShadowFrustum,
    /// The origin of the render space that the frustum is in.
    pub origin: WorldPosition,
    /// A hash that changes whenever any of the shadow casters does.
    pub casters: u64,
}

#[derive(Default)]
pub struct CachedShadowMap {
    shown: Option<ShadowContents>,
    next: Option<ShadowContents>,
    /// What is left to draw of the next map, with a list for each frame.
    steps: Vec<Vec<Draw>>,
    has_begun: bool,
    generation: u32,
}

impl CachedShadowMap {
    /// Forgets the map if the textures of another generation of the stages held it.
    pub fn invalidate_unless(&mut self, generation: u32) {
        if self.generation != generation {
            *self = Self { generation, ..default() };
        }
    }

    pub fn is_redrawing(&self) -> bool {
        self.next.is_some()
    }

    /// Starts a new map, unless the one in use already has these contents.
    pub fn request(&mut self, wanted: ShadowContents, draws: impl FnOnce() -> Vec<Draw>) {
        if self.shown != Some(wanted) {
            // With no map to show meanwhile, it is drawn at once.
            let max_frames = if self.shown.is_some() { MAX_FRAMES } else { 1 };
            self.steps = split_by_triangles(draws(), max_frames);
            (self.next, self.has_begun) = (Some(wanted), false);
        }
    }

    /// Adds this frame's part of the next map to the list, if one is being drawn.
    pub fn draw_step(&mut self, list: &mut DrawList) {
        let Some((next, draws)) = self.next.zip(self.steps.pop()) else { return };
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let region = TargetRegion::Incremental { is_first, is_last: self.steps.is_empty() };
        list.views.push(ViewDraws::new(ViewKind::FarSun, next.frustum.lens(), region, draws));
        list.is_catching_up = true;
        if self.steps.is_empty() {
            self.shown = self.next.take();
        }
    }

    /// The frustum of the map in use, in the render space that has this origin.
    pub fn frustum(&self, origin: WorldPosition) -> Option<ShadowFrustum> {
        self.shown.map(|shown| shown.frustum.shifted((shown.origin - origin).as_vec3()))
    }
}

/// Cuts a list into parts with about equal numbers of triangles. There is always at least one.
fn split_by_triangles(draws: Vec<Draw>, max_parts: usize) -> Vec<Vec<Draw>> {
    let total: usize = draws.iter().map(|draw| draw.indices.len() / 3).sum();
    let allowance = TRIANGLES_PER_FRAME.max(total / max_parts + 1);
    let (mut parts, mut drawn) = (vec![Vec::new(); total / allowance + 1], 0);
    for draw in draws {
        let triangles = draw.indices.len() / 3;
        parts[drawn / allowance].push(draw);
        drawn += triangles;
    }
    parts
}
