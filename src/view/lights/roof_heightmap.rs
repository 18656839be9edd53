//! A heightmap of the buildings around the camera, with a cell for each square metre. Radiosity and reflections
//! march rays through it, which is far cheaper than testing meshes.

use bevy::prelude::*;

use crate::view::scene::ViewState;
use crate::view::terrain::{LoadedChunk, Terrain};
use crate::world::{CHUNK_METRES, ChunkKey, chunks_around, corner};

/// It reaches this many chunks from the eye's.
const REACH: i64 = 3;
const SIDE: usize = (2 * REACH as usize + 1) * CHUNK_METRES as usize;
/// A roof counts as flat, this far above its eaves.
const ROOF_METRES: f32 = 1.2;

/// Its positions are vectors from the eye.
#[derive(Resource, Default)]
pub struct RoofHeightmap {
    heights: Vec<f32>,
    least: Vec3,
}

impl RoofHeightmap {
    /// One with no buildings, whose north-west corner is `least`.
    pub fn new(least: Vec3) -> Self {
        Self { heights: vec![f32::MIN; SIDE * SIDE], least }
    }

    fn index(&self, at: Vec2) -> Option<usize> {
        let cell = at - self.least.xz();
        let is_within = cell.min_element() >= 0.0 && cell.max_element() < SIDE as f32;
        is_within.then(|| cell.y as usize * SIDE + cell.x as usize)
    }

    pub fn raise(&mut self, top: Vec3) {
        self.index(top.xz()).inspect(|index| self.heights[*index] = top.y);
    }

    /// How far a point is above the roof under it. It is negative within a house.
    pub fn clearance(&self, point: Vec3) -> f32 {
        self.index(point.xz())
            .and_then(|index| self.heights.get(index))
            .map_or(f32::MAX, |top| point.y - top)
    }

    /// The middle of the cell that the eye is in, at the eye's height.
    pub fn eye_cell(&self) -> Vec3 {
        (self.least + (-self.least).floor() + 0.5).with_y(0.0)
    }

    /// From 0 where a house is in the way to 1 in the open. It passes smoothly from one to the other
    /// as a ray rises over a roof.
    pub fn openness(&self, from: Vec3, direction: Vec3, metres: f32) -> f32 {
        const STEP_METRES: f32 = 1.5;
        let mut open: f32 = 1.0;
        let steps = (1..).map(|n| n as f32 * STEP_METRES).take_while(|along| *along < metres);
        for along in steps {
            open = open.min(0.5 + self.clearance(from + direction * along) / 3.0);
            if open <= 0.0 {
                return 0.0;
            }
        }
        open
    }
}

pub fn update(view: Res<ViewState>, terrain: Res<Terrain>, mut roofs: ResMut<RoofHeightmap>) {
    let centre = view.eye.chunk();
    *roofs = RoofHeightmap::new(
        view.eye.to(corner(ChunkKey { x: centre.x - REACH, z: centre.z - REACH })),
    );
    for key in chunks_around(centre, REACH) {
        let Some(LoadedChunk { chunk, .. }) = terrain.0.get(&key) else { continue };
        let least = view.eye.to(corner(key));
        let houses = chunk.things.iter().filter(|thing| thing.is_building());
        for house in houses.filter(|house| view.frame.burn.is_standing(key, house)) {
            let roof = ROOF_METRES * f32::from(house.kind.is_house());
            let top = chunk.foot(house).y + house.metres().y + roof;
            for cell in house.footprint() {
                roofs.raise(least + (cell.as_vec2() + 0.5).extend(top).xzy());
            }
        }
    }
}
