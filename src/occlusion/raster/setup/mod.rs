//! Projects a cluster (a group of neighbouring faces of an occluder) to an outline and a depth
//! plane on the screen, which the pixel loops in `kernel` then fill. This takes the place of a
//! rasterizer's triangle setup.
//!
//! Most clusters become a [`contour`], which is their [`silhouette`] after projection and
//! [`clipping`], and a [`depth_plane`] to fill it with. Edges that a neighbour may share carry
//! [`edge_keys`]. A small convex [`solid`] is set up from its planes instead.

mod clipping;
mod contour;
mod depth_plane;
mod edge_keys;
mod instance;
mod silhouette;
mod solid;

pub use self::contour::{Contour, Pass, SAMPLE, ScreenEdge};
pub use self::depth_plane::DepthPlane;
pub use self::edge_keys::{COUNT_BITS, EdgeKey, SILHOUETTE, vertex_key};
pub use self::instance::{ActiveInstance, Contact, Instance, Root};
pub use self::solid::{ConvexSolid, Rounding};
