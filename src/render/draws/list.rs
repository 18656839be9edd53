//! The draw list: every draw of a frame, grouped by the camera that it is for.

use std::cmp::Reverse;
use std::ops::Range;

use bevy::math::FloatOrd;
use bevy::prelude::*;
use serde::Deserialize;

use super::uniforms::{Instance, Lens, Quad};
use crate::render::material::Material;
use crate::render::meshes::LodMesh;

/// A camera, and the choice of what it sees. It is the `view` of a stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ViewKind {
    #[default]
    Eye,
    /// What stands still, from the sun.
    FarSun,
    /// What moves, from where `FarSun` sees the rest.
    MovingSun,
    /// All that is near the eye, from the sun.
    NearSun,
    /// Each kind of small object from all round, into an atlas.
    #[serde(rename = "trees")]
    PlantImpostors,
    /// Each distant group of objects from the eye, into an atlas.
    #[serde(rename = "woods")]
    ChunkImpostors,
    /// All that is near, from the eye, on the six faces of a cube.
    Surroundings,
}

impl ViewKind {
    /// Whether its target is kept between frames, and drawn a part at a time.
    pub fn is_persistent(self) -> bool {
        matches!(self, Self::FarSun | Self::PlantImpostors | Self::ChunkImpostors)
    }

    /// The columns and rows of its atlas, if it has one.
    pub const fn slots(self) -> UVec2 {
        match self {
            Self::PlantImpostors => uvec2(16, 4),
            Self::ChunkImpostors => uvec2(16, 16),
            Self::Surroundings => uvec2(3, 2),
            Self::Eye | Self::FarSun | Self::MovingSun | Self::NearSun => UVec2::ONE,
        }
    }

    pub fn is_sun(self) -> bool {
        matches!(self, Self::FarSun | Self::MovingSun | Self::NearSun)
    }
}

/// One instance of a range of a mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    pub material: &'static Material,
    /// Without a mesh, the indices are those of [`DrawList::quads`].
    pub mesh: Option<AssetId<Mesh>>,
    pub indices: Range<u32>,
    pub instance: Instance,
    /// For a textured material. Without one, it reads white.
    pub texture: Option<AssetId<Image>>,
    /// Draws of the same shared mesh have the same number. They are sorted together, so that they
    /// merge into one instanced call.
    pub batch: u8,
    /// The part of the target in which it can show, from 0 to 1 on each axis.
    pub scissor: Option<Rect>,
}

impl Draw {
    pub fn new(
        material: &'static Material,
        mesh: &Handle<Mesh>,
        indices: Range<u32>,
        instance: Instance,
    ) -> Self {
        let mesh = Some(mesh.id());
        Self { material, mesh, indices, instance, texture: None, batch: 0, scissor: None }
    }

    /// Draws the coarsest level of detail whose error is within `tolerance` metres. `scale` is the
    /// largest factor by which the instance enlarges the mesh.
    pub fn with_lod(
        material: &'static Material,
        mesh: &LodMesh,
        mut instance: Instance,
        tolerance: f32,
        scale: f32,
    ) -> Self {
        let (error, indices) = mesh.ranges.at(tolerance / scale);
        instance.error = error * scale;
        Self::new(material, &mesh.mesh, indices, instance)
    }

    /// Whether the two can be instances of one call.
    pub fn merges_with(&self, other: &Self) -> bool {
        (self.material, self.mesh, &self.indices, self.texture, self.scissor)
            == (other.material, other.mesh, &other.indices, other.texture, other.scissor)
    }

    /// Sorts by the cost of a change of state: by pipeline, then by mesh within each doubling of
    /// distance, then from near to far. Position breaks ties, so the order in which draws were added
    /// does not matter.
    fn sort_key(&self, eye: Vec3) -> impl Ord + use<> {
        let position = self.instance.position();
        let squared = position.distance_squared(eye);
        let doubling = (squared as u32).max(1).ilog2() / 2;
        let place = [squared, position.x, position.z].map(FloatOrd);
        // Of one object's parts, the detail is drawn before the large faces that it covers.
        let part = (Reverse(self.indices.len()), self.indices.start);
        (self.material.sort_key(), doubling, self.batch, place, part)
    }
}

/// Which part of its target a view draws in this frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum TargetRegion {
    #[default]
    Whole,
    /// One slot of an atlas, which is cleared first.
    Slot(URect),
    /// One step of a picture that is drawn over several frames. Stages go on reading the old picture
    /// until the last step.
    Incremental { is_first: bool, is_last: bool },
}

/// What one camera draws.
#[derive(Clone, Debug, Default)]
pub struct ViewDraws {
    pub view: ViewKind,
    pub lens: Lens,
    pub region: TargetRegion,
    pub draws: Vec<Draw>,
}

impl ViewDraws {
    pub fn new(view: ViewKind, lens: Lens, region: TargetRegion, draws: Vec<Draw>) -> Self {
        Self { view, lens, region, draws }
    }

    pub fn sort(&mut self) {
        self.draws.retain(|draw| !draw.indices.is_empty());
        self.draws.sort_by_key(|draw| draw.sort_key(self.lens.position));
    }
}

/// Systems fill it after [`CullingSystems`](super::CullingSystems), and the render world takes it.
#[derive(Resource, Default)]
pub struct DrawList {
    /// The contents of the uniform buffer that every shader knows as `globals`.
    pub globals: Vec<Vec4>,
    pub eye: ViewDraws,
    /// What the other cameras draw. An atlas has an entry for each slot that is redrawn.
    pub views: Vec<ViewDraws>,
    pub quads: Vec<Quad>,
    /// Set while a persistent target is out of date, so that a screenshot can wait for it.
    pub is_catching_up: bool,
}

impl DrawList {
    /// Stores quads, and returns a draw of them in the order given. Each is counter-clockwise.
    pub fn add_quads(
        &mut self,
        material: &'static Material,
        quads: impl IntoIterator<Item = Quad>,
    ) -> Draw {
        let first = self.quads.len() as u32;
        self.quads.extend(quads);
        let indices = 6 * first..6 * self.quads.len() as u32;
        Draw { mesh: None, ..Draw::new(material, &default(), indices, default()) }
    }

    /// Stores quads, and has the eye draw them.
    pub fn draw_quads(
        &mut self,
        material: &'static Material,
        quads: impl IntoIterator<Item = Quad>,
    ) {
        let draw = self.add_quads(material, quads);
        self.eye.draws.push(draw);
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::Affine3A;

    use super::*;

    #[test]
    fn draws_are_grouped_by_material_and_mesh_and_go_from_near_to_far() {
        static BOTH: [Material; 2] =
            [Material::new("first", "", "", &[]), Material::new("second", "", "", &[])];
        let [first, second] = BOTH.each_ref();
        let draw = |(material, batch, metres): (&'static Material, u8, f32)| {
            let instance = Instance::new(Affine3A::from_translation(Vec3::X * metres), 0);
            Draw { batch, ..Draw::new(material, &Handle::default(), 0..3, instance) }
        };
        let sorted = [
            (first, 0, 9.0),
            (first, 0, 80.0),
            (second, 2, 5.0),
            (second, 1, 17.0),
            (second, 1, 30.0),
            (second, 2, 20.0),
            (second, 1, 40.0),
        ];
        let draws = [4, 1, 6, 2, 0, 5, 3].map(|n| draw(sorted[n])).into();
        let mut view = ViewDraws { draws, ..default() };
        view.sort();
        assert_eq!(view.draws, sorted.map(draw));
    }
}
