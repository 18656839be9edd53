//! The culler without an `App`: it owns a depth buffer, and splits drawing and testing into jobs
//! for the rasterizer.

use bevy::math::{Affine3A, DMat4, UVec2};
use bevy::platform::time::Instant;
use bevy::tasks::TaskPool;

use super::bounds::Bounds;
use super::mesh::OccluderMesh;
use super::raster::{
    Instance, Job, Queries, Root, Scene, Sighting, Strips, TILE, View, run_fastest, run_portable,
    run_scalar,
};
use super::workers::{run_jobs, run_jobs_after, threads};

/// Enough boxes to be worth a trip to the shared queue, and few enough to balance the threads.
const BOXES_PER_JOB: usize = 4096;
/// With fewer boxes than this, waking another thread takes longer than testing them.
const BOXES_PER_THREAD: usize = 8192;

/// A depth buffer to [`draw`](Self::draw) occluders into and [`test`](Self::test) boxes against.
///
/// ```
/// use backburn::occlusion::{Bounds, Culler, OccluderMesh, Sighting};
/// use bevy::math::{Affine3A, DMat4, UVec2, vec3};
///
/// let wall = OccluderMesh::cuboid(Bounds::new(vec3(-5.0, -5.0, -11.0), vec3(5.0, 5.0, -10.0)))?;
/// let mut culler = Culler::new(UVec2::new(320, 192));
/// let camera = DMat4::perspective_infinite_reverse_rh(1.0, 16.0 / 9.0, 0.1);
/// culler.draw(camera, [(&wall, &Affine3A::IDENTITY)], None);
///
/// let mut sightings = [Sighting::default()];
/// culler.test(&[Bounds::new(vec3(0.0, 0.0, -20.0), vec3(1.0, 1.0, -19.0))], &mut sightings, None);
/// assert!(sightings[0].is_hidden());
/// # Ok::<(), backburn::occlusion::OccluderError>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias("software rasterizer", "depth buffer", "Hi-Z"))]
pub struct Culler {
    view: View,
    strips: Strips,
    bounds: Vec<Bounds>,
    roots: Vec<Root>,
    queries: Vec<Queries>,
    kernel: fn(Job, &View) -> usize,
}

impl Default for Culler {
    fn default() -> Self {
        Self::new(Self::DEFAULT_SIZE)
    }
}

impl Culler {
    /// A good buffer size for most scenes. It need not have the window's shape.
    pub const DEFAULT_SIZE: UVec2 = UVec2::new(320, 192);

    /// A culler whose buffer is `size`, rounded up to a multiple of 8 and held to 2,048.
    pub fn new(size: UVec2) -> Self {
        let size = Self::fit(size);
        Self {
            view: View::new(size, DMat4::IDENTITY),
            strips: Strips::new(size),
            bounds: Vec::new(),
            roots: Vec::new(),
            queries: Vec::new(),
            kernel: run_fastest,
        }
    }

    /// A culler that gives the same answers with the vector code of CPUs that have no AVX2.
    pub fn portable(size: UVec2) -> Self {
        Self { kernel: run_portable, ..Self::new(size) }
    }

    /// A culler that gives the same answers a pixel at a time, for comparison.
    pub fn scalar(size: UVec2) -> Self {
        Self { kernel: run_scalar, ..Self::new(size) }
    }

    /// The size that a buffer gets when `size` is asked for.
    pub(super) fn fit(size: UVec2) -> UVec2 {
        size.map(|side| side.clamp(1, 2048).next_multiple_of(TILE as u32))
    }

    /// The buffer's size in pixels.
    pub fn size(&self) -> UVec2 {
        self.view.projector.size
    }

    /// The buffer's rows from the top. Depth is 1 at the near plane and 0 where nothing is drawn.
    pub fn rows(&self) -> impl Iterator<Item = &[f32]> {
        let depth = self.strips.depth();
        depth.pixels.chunks(depth.stride).map(|row| &row[..self.view.projector.size.x as usize])
    }

    /// Clears the buffer and draws `occluders`, each with its transform, nearest first.
    ///
    /// `clip_from_world` has reverse depth, as Bevy's projections do. The result counts the
    /// clusters of faces drawn, once for each task that drew them; hidden ones are skipped.
    pub fn draw<'a>(
        &mut self,
        clip_from_world: DMat4,
        occluders: impl IntoIterator<Item = (&'a OccluderMesh, &'a Affine3A)>,
        pool: Option<&TaskPool>,
    ) -> usize {
        self.draw_for(clip_from_world, occluders.into_iter().map(instance), None, None, pool)
    }

    /// Tests each box, in world space, against what was last drawn.
    ///
    /// # Panics
    ///
    /// If there is not one sighting for each box.
    pub fn test(&self, boxes: &[Bounds], sightings: &mut [Sighting], pool: Option<&TaskPool>) {
        assert_eq!(boxes.len(), sightings.len(), "`Culler::test` needs one sighting for each box");
        let jobs = boxes.chunks(BOXES_PER_JOB).zip(sightings.chunks_mut(BOXES_PER_JOB));
        run_jobs(jobs, boxes.len() / BOXES_PER_THREAD, pool, |(boxes, sightings)| {
            let queries = &mut Queries::default();
            (self.kernel)(Job::Project { queries, boxes }, &self.view);
            (self.kernel)(
                Job::Test { queries, depth: self.strips.depth(), boxes, sightings },
                &self.view,
            )
        });
    }

    /// [`draw`](Self::draw) and [`test`](Self::test) in one, which is faster: it draws only where
    /// there is a box to hide. Other boxes can still be tested afterwards, but fewer will be
    /// hidden.
    ///
    /// # Panics
    ///
    /// If there is not one sighting for each box.
    pub fn cull<'a>(
        &mut self,
        clip_from_world: DMat4,
        occluders: impl IntoIterator<Item = (&'a OccluderMesh, &'a Affine3A)>,
        boxes: &[Bounds],
        sightings: &mut [Sighting],
        pool: Option<&TaskPool>,
    ) -> usize {
        assert_eq!(boxes.len(), sightings.len(), "`Culler::cull` needs one sighting for each box");
        let drawn = self.draw_for(
            clip_from_world,
            occluders.into_iter().map(instance),
            Some(boxes),
            None,
            pool,
        );
        self.test_projected(boxes, sightings, pool);
        drawn
    }

    /// Draws what may hide `boxes`, or everything if they are not given. At the `deadline`, the
    /// furthest occluders are left out.
    pub(super) fn draw_for<'a>(
        &mut self,
        clip_from_world: DMat4,
        instances: impl Iterator<Item = Instance<'a>>,
        boxes: Option<&[Bounds]>,
        deadline: Option<Instant>,
        pool: Option<&TaskPool>,
    ) -> usize {
        self.view = View::new(self.size(), clip_from_world);
        let Self { view, strips, bounds, roots, queries, kernel } = self;
        // With depth the other way round, far things would hide near ones.
        let is_forward = view.eye.w < 0.0;
        if is_forward {
            bevy::log::error_once!(
                "nothing is culled: give `Culler` a projection with reverse depth"
            );
        }
        let instances = instances.take(if is_forward { 0 } else { usize::MAX });
        let mut placed = Vec::with_capacity(instances.size_hint().0);
        let find_roots = || {
            bounds.clear();
            for instance in instances {
                if let Some(own) = instance.tree.bounds.first() {
                    bounds.push(own.transformed(instance.transform));
                    // A mirror camera shows the GPU the other side of everything.
                    placed.push(Instance {
                        sides: instance.sides.flipped_if(view.is_mirrored),
                        ..instance
                    });
                }
            }
            kernel(Job::FindRoots { bounds, roots }, view);
        };
        let known = boxes.unwrap_or_default();
        queries.resize_with(known.len().div_ceil(BOXES_PER_JOB), Queries::default);
        let jobs = queries.iter_mut().zip(known.chunks(BOXES_PER_JOB));
        run_jobs_after(
            find_roots,
            jobs,
            known.len() / BOXES_PER_THREAD,
            pool,
            |(queries, boxes)| {
                kernel(Job::Project { queries, boxes }, view);
                kernel(Job::FindDepths { queries, boxes }, view)
            },
        );

        let scene =
            &Scene { instances: &placed, roots, queries: boxes.map(|_| &queries[..]), deadline };
        let jobs = strips.divide(threads(pool));
        let workers = jobs.len();
        let drawn = run_jobs(jobs.iter_mut(), workers, pool, |strip| {
            kernel(Job::Draw { strip, scene }, view)
        });
        strips.join();
        drawn
    }

    /// Tests the boxes that were given to [`draw_for`](Self::draw_for).
    pub(super) fn test_projected(
        &self,
        boxes: &[Bounds],
        sightings: &mut [Sighting],
        pool: Option<&TaskPool>,
    ) {
        let jobs = (self
            .queries
            .iter()
            .zip(boxes.chunks(BOXES_PER_JOB))
            .zip(sightings.chunks_mut(BOXES_PER_JOB)))
        .map(|((queries, boxes), sightings)| Job::Test {
            queries,
            depth: self.strips.depth(),
            boxes,
            sightings,
        });
        run_jobs(jobs, boxes.len() / BOXES_PER_THREAD, pool, |job| (self.kernel)(job, &self.view));
    }
}

fn instance<'a>((mesh, transform): (&'a OccluderMesh, &'a Affine3A)) -> Instance<'a> {
    Instance { tree: &mesh.tree, transform, sides: mesh.sides }
}
