use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use bevy::math::{Affine3A, DMat4, UVec2};
use bevy::tasks::TaskPool;

use super::buffer::{Depth, TILE};
use super::kernel::{Job, Placed};
use super::scalar::Scalar;
use super::triangles::Scratch;
use super::view::View;
use super::{Bounds, OccluderMesh, simd};

/// Enough work to be worth taking from the shared queue, and little enough to even the load.
const BOXES_PER_JOB: usize = 4096;
/// With fewer triangles than this, waking a second thread takes longer than drawing them.
const TRIANGLES_PER_BAND: usize = 8192;

/// The answer for one box. Keep it from frame to frame: it remembers where the box was last seen,
/// and the next test starts there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sighting {
    pub(super) hidden: bool,
    pub(super) pixel: [u16; 2],
}

impl Sighting {
    /// Whether the box is certainly out of sight: behind occluders, or off the screen.
    pub fn is_hidden(self) -> bool {
        self.hidden
    }
}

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
pub struct Culler {
    view: View,
    depth: Depth<Vec<f32>>,
    scratch: Vec<Scratch>,
    pub(super) kernel: fn(Job, &View) -> usize,
}

impl Culler {
    /// A good buffer size for most scenes. It need not have the window's shape.
    pub const DEFAULT_SIZE: UVec2 = UVec2::new(384, 192);

    /// A culler whose buffer is `size`, rounded up to a multiple of 8 and held to 2,048.
    pub fn new(size: UVec2) -> Self {
        let size = Self::fit(size);
        Self {
            view: View::new(size, DMat4::IDENTITY),
            depth: Depth::new(size),
            scratch: Vec::new(),
            kernel: simd::run,
        }
    }

    /// A culler that gives the same answers with no vector instructions, for comparison.
    pub fn scalar(size: UVec2) -> Self {
        Self { kernel: |job, view| job.run::<Scalar>(view), ..Self::new(size) }
    }

    pub(super) fn fit(size: UVec2) -> UVec2 {
        size.map(|side| side.clamp(1, 2048).next_multiple_of(TILE as u32))
    }

    /// The buffer's size in pixels.
    pub fn size(&self) -> UVec2 {
        self.view.size
    }

    /// The buffer's rows from the top. Depth is 1 at the near plane and 0 where nothing is drawn.
    pub fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.depth
            .pixels
            .chunks(self.depth.stride * TILE)
            .map(|row| &row[..self.view.size.x as usize])
    }

    /// Clears the buffer and draws `occluders`, each with its transform, nearest first.
    ///
    /// `clip_from_world` has reverse depth, as Bevy's projections do. The result counts the
    /// connected pieces drawn, once for each task that drew them; hidden ones are skipped.
    pub fn draw<'a>(
        &mut self,
        clip_from_world: DMat4,
        occluders: impl IntoIterator<Item = (&'a OccluderMesh, &'a Affine3A)>,
        pool: Option<&TaskPool>,
    ) -> usize {
        self.view = View::new(self.view.size, clip_from_world);
        let occluders = occluders.into_iter();
        let mut parts: Vec<Placed> = Vec::with_capacity(occluders.size_hint().0);
        let mut bounds = Vec::with_capacity(parts.capacity());
        let mut triangles = 0;
        for (mesh, transform) in occluders {
            for part in mesh.parts.iter() {
                parts.push((part, transform));
                bounds.push(part.bounds.transformed(transform));
                triangles += part.triangles.len();
            }
        }
        let bands = triangles.div_ceil(TRIANGLES_PER_BAND).clamp(1, threads(pool));
        self.scratch.resize_with(bands, Scratch::default);
        let jobs = (self.depth.bands(bands).zip(&mut self.scratch))
            .map(|(band, scratch)| Job::Draw { band, parts: &parts, bounds: &bounds, scratch });
        share(jobs, bands, pool, |job| (self.kernel)(job, &self.view))
    }

    /// Tests each box, in world space, against what was last drawn.
    ///
    /// # Panics
    ///
    /// If there is not one sighting for each box.
    pub fn test(&self, boxes: &[Bounds], sightings: &mut [Sighting], pool: Option<&TaskPool>) {
        assert_eq!(boxes.len(), sightings.len(), "`Culler::test` needs one sighting for each box");
        let jobs = (boxes.chunks(BOXES_PER_JOB).zip(sightings.chunks_mut(BOXES_PER_JOB)))
            .map(|(boxes, sightings)| Job::Test { depth: self.depth.view(), boxes, sightings });
        let workers = jobs.len().min(threads(pool));
        share(jobs, workers, pool, |job| (self.kernel)(job, &self.view));
    }
}

/// The pool's threads, and the caller's.
fn threads(pool: Option<&TaskPool>) -> usize {
    1 + pool.map_or(0, TaskPool::thread_num)
}

/// Runs the jobs on the calling thread and on `workers - 1` of the pool's, and sums their results.
fn share<'a>(
    jobs: impl Iterator<Item = Job<'a>> + Send,
    workers: usize,
    pool: Option<&TaskPool>,
    run: impl Fn(Job<'a>) -> usize + Sync,
) -> usize {
    let Some(pool) = pool.filter(|_| workers > 1) else {
        return jobs.map(run).sum();
    };
    let (queue, sum) = (Mutex::new(jobs), AtomicUsize::new(0));
    let work = || {
        let jobs = std::iter::from_fn(|| queue.lock().ok()?.next());
        sum.fetch_add(jobs.map(&run).sum(), Ordering::Relaxed);
    };
    pool.scope(|scope| {
        (1..workers).for_each(|_| scope.spawn(async { work() }));
        work();
    });
    sum.into_inner()
}
