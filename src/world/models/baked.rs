use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::{Vec3, vec3};

/// In one level.
pub const MAX_MODELS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facet {
    /// Counter-clockwise from its front.
    pub corners: [u16; 3],
    /// sRGB.
    pub color: [u8; 3],
    pub shines: bool,
}

/// All that the game keeps of a glTF file.
#[derive(Clone, Debug, PartialEq)]
pub struct BakedModel {
    /// The size of the box round it, as the file has it.
    pub metres: Vec3,
    /// From one corner of that box at 0 to the other at 65,535. Its front is toward -z.
    pub points: Vec<[u16; 3]>,
    pub facets: Vec<Facet>,
    /// Fewer triangles of the same points, to collide with.
    pub collider: Vec<[u16; 3]>,
}

// Its floats are all finite.
impl Eq for BakedModel {}

impl BakedModel {
    pub const MAX_FACETS: usize = 20_000;
    pub const MAX_POINTS: usize = 3 * Self::MAX_FACETS;
    pub const MAX_COLLIDER_TRIANGLES: usize = 2000;

    /// Its points when it is of this size, from the middle of its underside.
    pub fn points_at(&self, size: Vec3) -> Vec<Vec3> {
        let share = |point: &[u16; 3]| Vec3::from(point.map(f32::from)) / f32::from(u16::MAX);
        self.points.iter().map(|point| (share(point) - vec3(0.5, 0.0, 0.5)) * size).collect()
    }
}

/// By the names that the level gives them. A model's number is its place in their order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Models(pub BTreeMap<String, Arc<BakedModel>>);

impl Models {
    pub fn find(&self, name: &str) -> Option<(u8, &BakedModel)> {
        let (number, (_, model)) = (0..=u8::MAX).zip(&self.0).find(|(_, (own, _))| *own == name)?;
        Some((number, model))
    }

    pub fn get(&self, number: u8) -> Option<&BakedModel> {
        self.0.values().nth(number.into()).map(Arc::as_ref)
    }
}
