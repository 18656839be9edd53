//! The list of all that a frame draws.

use std::cmp::{Ordering, Reverse};
use std::ops::Range;

use bevy::math::FloatOrd;
use bevy::prelude::*;
use serde::Deserialize;

use super::sliding::SlidingMesh;
use super::uniforms::{Globals, Instance, Lens, QuadVertex};
use crate::view::materials::GameMaterial;

/// A camera, and the choice of what it sees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum View {
    #[default]
    Eye,
    /// What stands still, from the sun.
    FarSun,
    /// What moves, from where `FarSun` sees the rest.
    MovingSun,
    /// All that is near the eye, from the sun.
    NearSun,
    /// Each kind of plant, from all round.
    Trees,
    /// Each far chunk, from the eye.
    Woods,
    /// All that is near, from the eye, on the six faces of a cube.
    Surroundings,
}

impl View {
    /// Whether its target is kept between frames, and drawn a part at a time.
    pub fn lasts(self) -> bool {
        matches!(self, Self::FarSun | Self::Trees | Self::Woods)
    }

    /// The columns and rows of its atlas, if it has one.
    pub const fn slots(self) -> UVec2 {
        match self {
            Self::Trees => uvec2(16, 4),
            Self::Woods => uvec2(16, 16),
            Self::Surroundings => uvec2(3, 2),
            Self::Eye | Self::FarSun | Self::MovingSun | Self::NearSun => UVec2::ONE,
        }
    }

    pub fn is_sun(self) -> bool {
        matches!(self, Self::FarSun | Self::MovingSun | Self::NearSun)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    pub material: GameMaterial,
    /// With none, the indices are those of the frame's quads.
    pub mesh: Option<AssetId<Mesh>>,
    pub indices: Range<u32>,
    pub instance: Instance,
    /// Draws of one shared mesh have one number, and are kept together so that they merge.
    pub batch: u8,
    /// All of it that can show, in shares of the target.
    pub scissor: Option<Rect>,
}

impl Draw {
    pub fn new(
        material: GameMaterial,
        mesh: &Handle<Mesh>,
        indices: Range<u32>,
        instance: Instance,
    ) -> Self {
        Self { material, mesh: Some(mesh.id()), indices, instance, batch: 0, scissor: None }
    }

    /// The coarsest window within `tolerance` metres, of a mesh that is enlarged by `scale`.
    pub fn sliding(
        material: GameMaterial,
        mesh: &SlidingMesh,
        mut instance: Instance,
        (tolerance, scale): (f32, f32),
    ) -> Self {
        let (error, indices) = mesh.window.at(tolerance / scale);
        instance.error = error * scale;
        Self::new(material, &mesh.mesh, indices, instance)
    }

    /// Whether the two can be instances of one call.
    pub fn merges_with(&self, other: &Self) -> bool {
        (self.material, self.mesh, &self.indices, self.scissor)
            == (other.material, other.mesh, &other.indices, other.scissor)
    }

    /// By the cost of a change: the pipeline, then the mesh within each doubling of distance, then
    /// from near to far. Ties are settled by place, so the order owes nothing to that of arrival.
    fn order(&self, other: &Self, eye: Vec3) -> Ordering {
        let key = |draw: &Self| {
            let position = draw.instance.position();
            let squared = position.distance_squared(eye);
            let doubling = (squared as u32).max(1).ilog2() / 2;
            // Of one object's parts, the detail comes before the walls that it stands on.
            let place = [squared, position.x, position.z].map(FloatOrd);
            (
                draw.material,
                doubling,
                draw.batch,
                place,
                Reverse(draw.indices.len()),
                draw.indices.start,
            )
        };
        key(self).cmp(&key(other))
    }
}

/// Which part of its target a take draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Part {
    #[default]
    Whole,
    /// This rectangle, which is cleared first.
    Slot(URect),
    /// A share of the next picture. Until the last share, stages still read the one before.
    Share { is_first: bool, is_last: bool },
}

/// What one view draws through one lens.
#[derive(Clone, Debug, Default)]
pub struct Take {
    pub view: View,
    pub lens: Lens,
    pub part: Part,
    pub draws: Vec<Draw>,
}

impl Take {
    pub fn sort(&mut self) {
        self.draws.retain(|draw| !draw.indices.is_empty());
        self.draws.sort_by(|a, b| a.order(b, self.lens.position));
    }
}

/// Systems in `ViewSystems::Draws` fill it, and the render world takes it away.
#[derive(Resource, Default)]
pub struct DrawList {
    pub globals: Globals,
    pub eye: Take,
    /// Those of the other views.
    pub takes: Vec<Take>,
    pub quads: Vec<[QuadVertex; 4]>,
    /// Set while a lasting target is behind, so that a still picture can wait for it.
    pub is_catching_up: bool,
}

impl DrawList {
    /// A draw of these quads, in the order given. Each is counter-clockwise.
    pub fn add_quads(
        &mut self,
        material: GameMaterial,
        quads: impl IntoIterator<Item = [QuadVertex; 4]>,
    ) -> Draw {
        let first = self.quads.len() as u32;
        self.quads.extend(quads);
        let indices = 6 * first..6 * self.quads.len() as u32;
        Draw { material, mesh: None, indices, instance: default(), batch: 0, scissor: None }
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::Affine3A;

    use super::*;

    #[test]
    fn draws_are_grouped_by_material_and_mesh_and_go_from_near_to_far() {
        use GameMaterial::{Houses, Plants};
        let draw = |(material, batch, metres): (GameMaterial, u8, f32)| {
            let instance = Instance::new(Affine3A::from_translation(Vec3::X * metres), 0);
            Draw { batch, ..Draw::new(material, &Handle::default(), 0..3, instance) }
        };
        let sorted = [
            (Houses, 0, 9.0),
            (Houses, 0, 80.0),
            (Plants, 2, 5.0),
            (Plants, 1, 17.0),
            (Plants, 1, 30.0),
            (Plants, 2, 20.0),
            (Plants, 1, 40.0),
        ];
        let draws = [4, 1, 6, 2, 0, 5, 3].map(|n| draw(sorted[n])).into();
        let mut take = Take { draws, ..default() };
        take.sort();
        assert_eq!(take.draws, sorted.map(draw));
    }
}
