//! Fills the pixels along the seam between neighbouring clusters (groups of an occluder's faces).
//! No one cluster covers such a pixel, but together they do.
//!
//! Conservative rasterization draws only the pixels wholly inside a cluster, which would leave a
//! line of open pixels wherever two clusters meet. So each cluster adds, to every pixel that its
//! border crosses, the keys of the edges there. An edge's key changes sign with its direction, and
//! a neighbour runs along a shared edge the other way. When a pixel's sum is zero, every edge in it
//! has been matched, so the surface has no border inside the pixel. If the surface also covers the
//! pixel's sample point, it covers the whole pixel, which is then drawn.
//!
//! A gap of any width lies between two different edges, whose keys do not cancel, so it stays open.

use bytemuck::Zeroable;

use crate::occlusion::raster::setup::COUNT_BITS;
use crate::occlusion::raster::simd::Lanes;

/// What has been summed so far in eight pixels of a row. A pixel is empty while its `nearest` is
/// zero.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(align(64))]
struct Slots {
    sums: [[f32; 8]; 2],
    farthest: [f32; 8],
    nearest: [f32; 8],
}

/// The sums of the whole screen. The memory is kept between frames.
#[derive(Clone, Debug, Default)]
pub struct Seams {
    slots: Vec<Slots>,
    /// Which slots have been written in this frame. The others hold stale values, which is cheaper
    /// than clearing them.
    is_used: Vec<bool>,
}

impl Seams {
    #[inline(always)]
    pub fn clear(&mut self, pixels: usize) {
        self.is_used.clear();
        self.is_used.resize(pixels / 8, false);
        if self.slots.len() < pixels / 8 {
            self.slots = vec![Slots::zeroed(); pixels / 8];
        }
    }

    /// Adds one cluster's `sums` to a run of eight pixels, and draws any pixel that this closes.
    /// `index` counts such runs, and the mask `wanted` picks pixels within it. The cluster lies
    /// between `farthest` and `nearest` there.
    #[inline(always)]
    pub fn add<L: Lanes>(
        &mut self,
        pixels: &mut [f32],
        index: usize,
        wanted: L,
        sums: [L; 2],
        [farthest, nearest]: [L; 2],
    ) {
        let (pixels, slots) = (&mut pixels.as_chunks_mut::<8>().0[index], &mut self.slots[index]);
        let is_used =
            L::mask_of(u8::from(std::mem::replace(&mut self.is_used[index], true)).wrapping_neg());
        let (old_farthest, old_nearest) =
            (L::load(&slots.farthest), L::load(&slots.nearest) & is_used);
        let (old_sums, zero) = ([L::load(&slots.sums[0]), L::load(&slots.sums[1])], L::splat(0.0));
        let wanted = wanted & L::load(pixels).lt(nearest);
        // What was summed at another depth belongs to another surface. Clusters come in order of
        // depth, so its neighbours will not come now, and the sum starts again.
        let is_apart = wanted & (nearest.lt(old_farthest) | (farthest.lt(old_nearest) ^ wanted));
        let low = (sums[0] & wanted).add_bits(old_sums[0].and_not(is_apart));
        let high = (sums[1] & wanted).add_bits(old_sums[1].and_not(is_apart));
        let farthest =
            is_apart.select(farthest, wanted.select(farthest.min(old_farthest), old_farthest));
        let nearest = (nearest & wanted).max(old_nearest.and_not(is_apart));
        let has_no_border = (low & L::splat_bits(u32::MAX << COUNT_BITS) | high).eq_bits(zero);
        let is_closed = (wanted & has_no_border).and_not(low.eq_bits(zero));
        *pixels = L::load(pixels).max(farthest & is_closed).to_array();
        *slots = Slots {
            sums: [low.to_array(), high.to_array()],
            farthest: farthest.to_array(),
            nearest: nearest.and_not(is_closed).to_array(),
        };
    }
}
