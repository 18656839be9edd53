//! The plain twin of [`wide`](super::wide): one box and one pixel at a time, with no hierarchy.

use bevy::math::{IVec2, Vec3, Vec4};

use super::Bounds;
use super::buffer::{Band, DepthView, greater};
use super::kernel::Kernel;
use super::outline::Outline;
use super::view::{Footprint, MARGIN, PADDING, View};

pub(super) struct Scalar;

fn pixels(area: Footprint) -> impl Iterator<Item = (i32, i32)> {
    (area.top..=area.bottom).flat_map(move |y| (area.left..=area.right).map(move |x| (x, y)))
}

fn footprint(view: &View, Bounds { min, max }: Bounds) -> Footprint {
    let last = view.size.as_ivec2() - 1;
    let whole_screen =
        Footprint { left: 0, right: last.x, top: 0, bottom: last.y, nearest: f32::INFINITY };
    let padding = (max.max(-min).max_element() + view.reach) * PADDING;
    let (start, size) = (min - padding, (max - min) + (padding + padding));
    let (mut low, mut high) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
    for corner in 0..8 {
        let [x, y, z, w] = view.rows.map(|row| {
            let at_start = row.x * start.x + row.y * start.y + (row.z * start.z + row.w);
            (0..3)
                .filter(|axis| corner >> axis & 1 == 1)
                .fold(at_start, |sum, axis| sum + row[axis] * size[axis])
        });
        if !(x + y + w).is_finite() {
            return whole_screen;
        }
        let point = (Vec3::new(x, y, z) * (1.0 / w)).extend(w);
        (low, high) = (low.min(point), high.max(point));
    }
    if high.w <= 0.0 {
        return Footprint { right: -1, ..whole_screen };
    }
    if low.w <= 0.0 {
        return whole_screen;
    }
    let first = |low: f32, last: i32| ((low - MARGIN).floor() as i32).clamp(0, last + 1);
    let end = |high: f32, last: i32| ((high + MARGIN).floor() as i32).clamp(-1, last);
    Footprint {
        left: first(low.x, last.x),
        right: end(high.x, last.x),
        top: first(low.y, last.y),
        bottom: end(high.y, last.y),
        nearest: high.z,
    }
}

impl Kernel for Scalar {
    fn project(view: &View, boxes: &[Bounds], mut each: impl FnMut(usize, Footprint)) {
        for (index, bounds) in boxes.iter().enumerate() {
            each(index, footprint(view, *bounds));
        }
    }

    fn hides_small(depth: &DepthView, area: Footprint) -> bool {
        Self::hides(depth, area)
    }

    fn hides(depth: &DepthView, area: Footprint) -> bool {
        pixels(area).all(|(x, y)| depth.at(x, y) > area.nearest)
    }

    fn find_uncovered(depth: &DepthView, outline: &Outline, area: Footprint) -> Option<IVec2> {
        let shows = |&(x, y): &(i32, i32)| {
            outline.depth_at(x, y, area.nearest).is_some_and(|own| depth.at(x, y) <= own)
        };
        pixels(area).find(shows).map(IVec2::from)
    }

    fn fill(band: &mut Band, outline: &Outline, area: Footprint) {
        for (x, y) in pixels(area) {
            if let Some(depth) = outline.depth_at(x, y, area.nearest) {
                let index = band.pixel_index(x as usize, y as usize);
                band.pixels[index] = greater(band.pixels[index], depth);
            }
        }
    }
}
