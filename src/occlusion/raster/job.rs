//! Defines the jobs that the occlusion culler gives to its threads, and runs a job with portable
//! SIMD or scalar code. `avx2.rs` checks the CPU and runs the same jobs with AVX2.
//!
//! All work goes through the one function [`Job::run`], so each instruction set needs just one
//! entry point, into which the whole rasterizer is inlined.

use super::depth_buffer::DepthView;
use super::kernel::{Kernel, ScalarKernel, VectorKernel};
use super::projection::View;
use super::query::{Queries, Sighting};
use super::setup::Root;
use super::simd::Portable;
use super::traversal::{Scene, Strip, find_roots};
use crate::occlusion::bounds::Bounds;

pub enum Job<'a> {
    /// Frustum-culls the occluders, and lists those that are on the screen.
    FindRoots { bounds: &'a [Bounds], roots: &'a mut Vec<Root> },
    /// Projects the boxes that are to be tested.
    Project { queries: &'a mut Queries, boxes: &'a [Bounds] },
    /// Notes in which tiles, and to what depth, those boxes could be hidden.
    FindDepths { queries: &'a mut Queries, boxes: &'a [Bounds] },
    /// Draws the occluders into one strip of the screen.
    Draw { strip: &'a mut Strip, scene: &'a Scene<'a> },
    /// Tests the projected boxes against the finished buffer.
    Test {
        queries: &'a Queries,
        depth: DepthView<'a>,
        boxes: &'a [Bounds],
        sightings: &'a mut [Sighting],
    },
}

impl Job<'_> {
    /// Returns how many clusters it drew.
    #[inline(always)]
    pub fn run<K: Kernel>(self, view: &View) -> usize {
        match self {
            Self::FindRoots { bounds, roots } => find_roots::<K::Lanes>(view, bounds, roots),
            Self::Project { queries, boxes } => queries.project::<K::Lanes>(view, boxes),
            Self::FindDepths { queries, boxes } => queries.find_depths::<K::Lanes>(view, boxes),
            Self::Draw { strip, scene } => return strip.draw::<K>(view, scene),
            Self::Test { queries, depth, boxes, sightings } => {
                queries.test::<K>(view, &depth, boxes, sightings)
            }
        }
        0
    }
}

/// Runs a job with the vector instructions that every CPU has.
pub fn run_portable(job: Job, view: &View) -> usize {
    job.run::<VectorKernel<Portable>>(view)
}

/// Runs a job one pixel at a time.
pub fn run_scalar(job: Job, view: &View) -> usize {
    job.run::<ScalarKernel>(view)
}
