//! A model as the game keeps it, and as a session stores it: textured surfaces, a plainer
//! copy in flat-coloured triangles, and a collision mesh.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::{Vec3, vec3};

use super::surface::{Picture, Surface};

/// The most models that one level may use.
pub const MAX_MODELS: usize = 64;

/// One triangle of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facet {
    /// Indices into the model's points, counter-clockwise as seen from the front.
    pub corners: [u16; 3],
    /// In sRGB.
    pub color: [u8; 3],
    /// Whether it is emissive.
    pub shines: bool,
}

/// All that the game keeps of a glTF file.
#[derive(Clone, Debug, PartialEq)]
pub struct BakedModel {
    /// The size of its bounding box, as the file has it.
    pub metres: Vec3,
    /// Its vertices, from 0 at one corner of the bounding box to 65,535 at the other. The model's
    /// front is toward -z.
    pub points: Vec<[u16; 3]>,
    /// These are drawn in the editor's palette, and in the world if there are no surfaces.
    pub facets: Vec<Facet>,
    /// Sessions before version 3 of the format have none.
    pub surfaces: Vec<Surface>,
    pub pictures: Vec<Picture>,
    /// The collision mesh, which is fewer triangles of the same points.
    pub collider: Vec<[u16; 3]>,
}

// Its floats are all finite.
impl Eq for BakedModel {}

impl BakedModel {
    pub const MAX_FACETS: usize = 20_000;
    pub const MAX_POINTS: usize = 3 * Self::MAX_FACETS;
    pub const MAX_COLLIDER_TRIANGLES: usize = 2000;

    /// Its vertices in metres from the centre of its base, when it is scaled to `size`.
    pub fn points_at(&self, size: Vec3) -> Vec<Vec3> {
        self.points.iter().map(|point| Self::position(*point, size)).collect()
    }

    /// The same for one point.
    pub fn position(point: [u16; 3], size: Vec3) -> Vec3 {
        (Vec3::from(point.map(f32::from)) / f32::from(u16::MAX) - vec3(0.5, 0.0, 0.5)) * size
    }
}

/// A level's models, by name. A model's index is its position in the order of the names.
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
