//! A material: a shader, and the layout of the vertices that it takes.

use bevy::mesh::VertexFormat;

/// Declare each as a `static`. Materials are compared by address, which keeps sorting draws cheap.
#[derive(Debug)]
pub struct Material {
    /// Its name in a stage's `draw`. Variants of one material share a name, and are drawn together.
    pub name: &'static str,
    /// A file of `assets/render/`.
    pub shader: &'static str,
    /// The shader definitions that tell it from the other materials in that file, with spaces between.
    pub define: &'static str,
    /// The attributes of a vertex, from location 0.
    pub vertex: &'static [VertexFormat],
    /// Whether each of its draws has a texture of its own, which is bound as group 2.
    pub is_textured: bool,
}

/// Stands for all that Bevy draws with its own pipelines: gizmos, and entities with a `Mesh3d`.
pub static BEVY_MESHES: Material = Material::new("meshes", "", "", &[]);

impl Material {
    pub const fn new(
        name: &'static str,
        shader: &'static str,
        define: &'static str,
        vertex: &'static [VertexFormat],
    ) -> Self {
        Self { name, shader, define, vertex, is_textured: false }
    }

    pub const fn textured(self) -> Self {
        Self { is_textured: true, ..self }
    }

    /// It brings the draws of one material together. The order between materials has no meaning.
    pub fn sort_key(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

impl PartialEq for Material {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
