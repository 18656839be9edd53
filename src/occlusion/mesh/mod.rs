//! Preparing a mesh, once, so that drawing it as an occluder is cheap.
//!
//! [`polygons`] merges triangles into flat faces, [`clustering`] gathers those into a tree, and
//! [`cluster_tree`] lays the tree out for the rasterizer. [`convex`] finds the solids that have a
//! faster way to be drawn. These words are used here and in the rasterizer:
//!
//! | Word | Meaning |
//! |---|---|
//! | Face | Connected triangles in one plane |
//! | Cluster | Any node of the tree: a face, a patch or a group |
//! | Patch | Connected faces, which can be drawn as one |
//! | Group | Clusters that are only near each other, and are always split |
//! | Border | The edges that lead out of a cluster |
//! | Crease | An edge between two faces of one patch |
//! | Boundary | The vertices on the sides of the mesh's bounding box, where another mesh may join it |
//! | Cap | A face that lies in such a side and faces out, like the end of a length of wall |

mod cluster_tree;
mod clustering;
mod convex;
mod occluder_mesh;
mod polygons;

pub use self::cluster_tree::{Cluster, ClusterTree};
pub use self::clustering::MAX_PATCH_FACES;
pub use self::convex::{BOX_EDGES, MAX_FACES, box_faces};
pub use self::occluder_mesh::{OccluderError, OccluderMesh, Sides, triangles_of};
pub use self::polygons::{Edge, NO_FACE};
