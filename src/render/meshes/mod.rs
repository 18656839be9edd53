//! Builds flat-shaded meshes from code.
//!
//! A [`MeshBuilder`] collects faces, boxes and lathed solids. Finishing it simplifies the mesh by
//! edge collapse, lays the results out so that each level of detail is one range of the index
//! buffer, and shares vertices between faces. A [`DynamicMesh`] skips all that, for shapes that change
//! in every frame. Both have the vertex layout of `vertex.rs`. `textured.rs` is for meshes that an artist made.

mod builder;
mod dynamic;
mod edge_collapse;
mod lod;
mod rasteriser;
mod sliding_window;
mod textured;
mod vertex;
mod vertex_sharing;

pub use self::builder::{BuiltMesh, FLOOR_CORNERS, MeshBuilder};
pub use self::dynamic::DynamicMesh;
pub use self::lod::LodMesh;
pub use self::rasteriser::rasterise;
pub use self::textured::{TEXTURED_BYTES_PER_TRIANGLE, TEXTURED_VERTEX};
pub use self::vertex::{Rgb, SOLID_VERTEX, Shading, Vertices, gpu_mesh, pack_normal};
