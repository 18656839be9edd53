//! The work of one task, written once over the few operations that have a scalar and a vector form.

use bevy::math::IVec2;

use super::backing::Backing;
use super::buffer::{DepthMut, DepthView};
use super::contour::Contour;
use super::cover::Cells;
use super::descent::{self, Root};
use super::lanes::{Lanes, Portable};
use super::outline::Outline;
use super::queries::Queries;
use super::scalar::Scalar;
use super::seams::Seams;
use super::strip::{Scene, Strip};
use super::view::{Footprint, View};
use super::wide::Wide;
use crate::occlusion::{Bounds, Sighting};

pub trait Kernel {
    /// For putting boxes and vertices on the screen.
    type Lanes: Lanes;

    /// Draws what the contour goes round.
    fn cover(
        depth: &mut DepthMut,
        seams: &mut Seams,
        cells: &mut Cells,
        contour: &Contour,
        backing: &Backing,
    );
    /// Which of the `wanted` footprints, all [small](super::footprints::Footprints::small), are hidden.
    fn hides_small(
        depth: &DepthView,
        sides: [Self::Lanes; 4],
        nearest: Self::Lanes,
        wanted: u32,
    ) -> u32;
    /// Whether every pixel of a footprint is covered by something nearer.
    fn hides(depth: &DepthView, area: Footprint) -> bool;
    /// Some pixel of `area` at which the solid is not covered.
    fn find_uncovered(depth: &DepthView, outline: &Outline, area: Footprint) -> Option<IVec2>;
    /// Draws the solid, which lies within `area`.
    fn fill(depth: &mut DepthMut, outline: &Outline, area: Footprint);
}

pub enum Job<'a> {
    /// Lists the instances that are on the screen.
    Place {
        bounds: &'a [Bounds],
        roots: &'a mut Vec<Root>,
    },
    Project {
        queries: &'a mut Queries,
        boxes: &'a [Bounds],
    },
    Demand {
        queries: &'a mut Queries,
        boxes: &'a [Bounds],
    },
    Draw {
        strip: &'a mut Strip,
        scene: &'a Scene<'a>,
    },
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
            Self::Place { bounds, roots } => descent::place::<K::Lanes>(view, bounds, roots),
            Self::Project { queries, boxes } => queries.project::<K::Lanes>(view, boxes),
            Self::Demand { queries, boxes } => queries.find_demand::<K::Lanes>(view, boxes),
            Self::Draw { strip, scene } => return strip.draw::<K>(view, scene),
            Self::Test { queries, depth, boxes, sightings } => {
                queries.test::<K>(view, &depth, boxes, sightings)
            }
        }
        0
    }
}

/// Runs a job with the widest instructions that this CPU has.
pub fn run_fastest(job: Job, view: &View) -> usize {
    #[cfg(target_arch = "x86_64")]
    return super::avx2::run(job, view).unwrap_or_else(|job| run_portable(job, view));
    #[cfg(not(target_arch = "x86_64"))]
    run_portable(job, view)
}

pub fn run_portable(job: Job, view: &View) -> usize {
    job.run::<Wide<Portable>>(view)
}

pub fn run_scalar(job: Job, view: &View) -> usize {
    job.run::<Scalar>(view)
}
