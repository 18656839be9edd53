//! Drawing occluders into a depth buffer, and testing boxes against it.
//!
//! [`descent`] walks the clusters of all occluders from near to far. A cluster is drawn by its
//! [`contour`] alone, at the depth of its [`backing`]: [`cover`] finds the pixels wholly inside, and
//! [`seams`] those that it covers together with its neighbours. [`queries`] tests the boxes, which
//! can first tell [`demand`] where they are.

mod avx2;
mod backing;
mod buffer;
mod clip;
mod contacts;
mod contour;
mod cover;
mod demand;
mod descent;
mod few;
mod footprints;
mod frame;
mod kernel;
mod lanes;
mod outline;
mod queries;
mod queue;
mod scalar;
mod seams;
mod silhouette;
mod strip;
mod view;
mod wide;

pub use buffer::TILE;
pub use descent::{Instance, Root};
pub use kernel::{Job, run_fastest, run_portable, run_scalar};
pub use queries::Queries;
pub use strip::{Scene, Strips};
pub use view::View;
