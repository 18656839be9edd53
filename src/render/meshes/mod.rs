//! Builds flat-shaded meshes from code.
//!
//! A [`MeshBuilder`] collects faces, boxes and lathed solids. Finishing it simplifies the mesh by
//! edge collapse, lays the results out so that each level of detail is one range of the index
//! buffer, and shares vertices between faces. A [`DynamicMesh`] skips all that, for shapes that change
//! in every frame. Both have the vertex layout of `vertex.rs`. `textured.rs` is for meshes that an artist made.
//!
//! That layout is Tom Forsyth's sliding window. A draw uses the coarsest range that moves no point by more than
//! a pixel. Each triangle takes its colour and normal from its first vertex, so it can share its other two
//! corners, and a face keeps both as it shrinks. Firelight, haze, char and wetness use no normal, so they are
//! smooth across a face.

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
