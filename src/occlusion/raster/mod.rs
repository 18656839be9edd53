//! A conservative software rasterizer: it draws occluders into a small depth buffer, and tests
//! boxes against that.
//!
//! *Conservative* means that every rounding goes the safe way. An occluder covers only the pixels
//! wholly inside it, at its farthest depth in each. A box touches every pixel that it might, at its
//! nearest depth. Each stage uses only those above it:
//!
//! | Stage | Job |
//! |---|---|
//! | [`simd`], [`depth_buffer`] | Eight-lane vectors, and a depth buffer with a coarse level of tiles |
//! | [`projection`] | Puts bounding boxes on the screen, and culls them against the frustum |
//! | [`setup`] | Turns one cluster of faces into edges and a depth on the screen |
//! | [`kernel`] | Reads and writes pixels, in a scalar form and a vector form |
//! | [`query`] | Tests the boxes |
//! | [`traversal`] | Walks all occluders from near to far, and shares that among threads |
//! | [`job`], `avx2` | The entry points, one for each instruction set |
//!
//! Occluders and boxes both get a margin of 1/64 pixel, which covers snapping and rounding. Five things keep it
//! fast and tight:
//!
//! **Clusters.** A cluster that is off the screen, turned away or hidden is dropped before any of its vertices
//! is read.
//!
//! **Coarse levels.** A cluster that is thin beside its distance is drawn by its outline alone, on a plane just
//! behind it. That sets it back by at most an eighth of its distance, or by more for nearly flat ground seen at
//! a slant. Small convex solids, such as boxes, are drawn from their planes.
//!
//! **Seams.** A pixel on the edge between two clusters is covered when each edge in it has been met by the same
//! edge going the other way. An edge is known by a key of 56 bits, made from its ends in the world. So pieces
//! that share vertices occlude as one, and a gap of any width stays open.
//!
//! **Boxes first.** Unless an occluder is marked by hand, the boxes are put on the screen first, and occluders
//! are drawn only where one could be hidden. This gains least when the walls and floors are among the boxes.
//!
//! **Queries** try a box's rectangle and then its exact outline, starting from the pixel where it was last
//! seen.

mod avx2;
mod depth_buffer;
mod job;
mod kernel;
mod projection;
mod query;
mod setup;
mod simd;
mod traversal;

#[cfg(target_arch = "x86_64")]
pub use self::avx2::run_fastest;
pub use self::depth_buffer::TILE;
#[cfg(not(target_arch = "x86_64"))]
pub use self::job::run_portable as run_fastest;
pub use self::job::{Job, run_portable, run_scalar};
pub use self::projection::View;
pub use self::query::{Queries, Sighting};
pub use self::setup::{Instance, Root};
pub use self::traversal::{Scene, Strips};
