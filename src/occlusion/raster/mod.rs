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
