//! The result of baking a file, as it is stored in the cache.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::cache::{Cache, Digest};
use super::mesh::BakedMesh;
use super::texture::BakedTexture;

/// A value for each primitive of each of a file's meshes.
pub type Meshes<T> = Vec<Vec<T>>;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct BakedPrimitive {
    pub mesh: BakedMesh,
    /// Each texture of its material, and the length on the mesh over which that repeats.
    pub textures: Vec<(usize, f32)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct BakedScene {
    /// A GLB file with everything but the real meshes and textures.
    pub scene_graph: Vec<u8>,
    pub meshes: Meshes<BakedPrimitive>,
    /// The textures in use, each with the file name by which the scene graph asks for its
    /// placeholder. Textures that are alike have the same name in every scene, so Bevy gives them
    /// one handle.
    pub textures: Vec<Option<(String, BakedTexture)>>,
    /// What could not be read, in a scene that can still be shown.
    pub warnings: Vec<String>,
    /// A hash of all the above, which tells whether a save changed anything.
    pub digest: Digest,
    /// Names the record of its baked meshes.
    pub geometry: Digest,
}

impl BakedScene {
    fn each_mesh(&self) -> impl Iterator<Item = &BakedMesh> {
        self.meshes.iter().flatten().map(|primitive| &primitive.mesh)
    }

    fn each_texture(&self) -> impl Iterator<Item = &BakedTexture> {
        self.textures.iter().flatten().map(|(_, texture)| texture)
    }

    pub fn is_cached(&self, cache: &Cache) -> bool {
        self.each_mesh().all(|mesh| mesh.is_cached(cache))
            && self.each_texture().all(|texture| texture.is_cached(cache))
    }

    /// The names of all that it needs in the cache.
    pub fn digests(&self) -> BTreeSet<Digest> {
        let meshes = self.each_mesh().map(|mesh| mesh.digest);
        meshes
            .chain(self.each_texture().map(|texture| texture.digest))
            .chain([self.geometry])
            .collect()
    }
}
