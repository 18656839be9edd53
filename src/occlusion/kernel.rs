//! The work of one task, written once over the few operations that have a scalar and a vector form.

use bevy::math::{Affine3A, DAffine3, DMat4, IVec2};

use super::buffer::{Band, DepthView};
use super::convex::{BOX_EDGES, box_faces};
use super::mesh::Part;
use super::outline::{Outline, Rounding};
use super::triangles::Scratch;
use super::view::{Footprint, PADDING, View};
use super::{Bounds, Sighting};

pub(super) trait Kernel {
    /// Calls `each` with the index and footprint of every box, in order.
    fn project(view: &View, boxes: &[Bounds], each: impl FnMut(usize, Footprint));
    /// Whether every pixel of a [small](Footprint::is_small) footprint is covered by something nearer.
    fn hides_small(depth: &DepthView, area: Footprint) -> bool;
    /// The same for any footprint.
    fn hides(depth: &DepthView, area: Footprint) -> bool;
    /// Some pixel of `area` at which the solid is not covered.
    fn find_uncovered(depth: &DepthView, outline: &Outline, area: Footprint) -> Option<IVec2>;
    /// Draws the solid, which lies within `area`.
    fn fill(band: &mut Band, outline: &Outline, area: Footprint);
}

/// A part of an occluder, where it stands.
pub(super) type Placed<'a> = (&'a Part, &'a Affine3A);

pub(super) enum Job<'a> {
    Draw { band: Band<'a>, parts: &'a [Placed<'a>], bounds: &'a [Bounds], scratch: &'a mut Scratch },
    Test { depth: DepthView<'a>, boxes: &'a [Bounds], sightings: &'a mut [Sighting] },
}

impl Job<'_> {
    /// Returns how many parts it drew.
    #[inline(always)]
    pub fn run<K: Kernel>(self, view: &View) -> usize {
        match self {
            Self::Draw { mut band, parts, bounds, scratch } => {
                draw::<K>(view, &mut band, parts, bounds, scratch)
            }
            Self::Test { depth, boxes, sightings } => {
                test::<K>(view, &depth, boxes, sightings);
                0
            }
        }
    }
}

#[inline(always)]
fn draw<K: Kernel>(
    view: &View,
    band: &mut Band,
    parts: &[Placed],
    bounds: &[Bounds],
    scratch: &mut Scratch,
) -> usize {
    band.pixels.fill(0.0);
    band.tiles.fill(0.0);
    let mut areas = Vec::with_capacity(bounds.len());
    let mut order = Vec::with_capacity(bounds.len());
    K::project(
        view,
        bounds,
        #[inline(always)]
        |index, area| {
            let area = band.crop(area);
            if !area.is_empty() && area.nearest > 0.0 {
                // Positive floats sort as their bits do. This puts the nearest first.
                order.push(u64::from(!area.nearest.to_bits()) << 32 | areas.len() as u64);
                areas.push((area, index));
            }
        },
    );
    order.sort_unstable();

    let mut drawn = 0;
    for key in order {
        let (area, index) = areas[key as u32 as usize];
        if K::hides(&band.view(), area) {
            continue;
        }
        let (part, world_from_local) = parts[index];
        let world_from_local = world_from_local.as_daffine3();
        let is_mirrored = world_from_local.matrix3.determinant() <= 0.0;
        // Mirrored, a mesh is drawn inside out, unless its material flips the culling, as glTF's do.
        // Only the far side of a convex solid that is clear of the eye is safe in both cases.
        if is_mirrored && !part.two_sided && (part.convex.is_none() || area.nearest >= 1.0) {
            continue;
        }
        match outline(view, part, &world_from_local, area).filter(|_| !is_mirrored) {
            Some(outline) => K::fill(band, &outline, area),
            None => scratch.draw(
                band,
                part,
                &(view.screen_from_world * DMat4::from(world_from_local)),
                area,
            ),
        }
        drawn += 1;
    }
    drawn
}

/// The part as one outline, where that gives the same picture as its triangles.
#[inline(always)]
fn outline(
    view: &View,
    part: &Part,
    world_from_local: &DAffine3,
    area: Footprint,
) -> Option<Outline> {
    let convex = part.convex.as_ref()?;
    let local_from_screen = DMat4::from(world_from_local.inverse()) * view.world_from_screen;
    Outline::new(&convex.faces, &convex.edges, &local_from_screen, view.size, Rounding::Inward)
        .filter(|outline| area.nearest < 1.0 || outline.is_beyond_near_plane(view.size))
}

#[inline(always)]
fn test<K: Kernel>(view: &View, depth: &DepthView, boxes: &[Bounds], sightings: &mut [Sighting]) {
    let mut large = Vec::new();
    K::project(
        view,
        boxes,
        #[inline(always)]
        |index, area| {
            if area.is_empty() {
                sightings[index].hidden = true;
            } else if area.is_small() {
                sightings[index].hidden = K::hides_small(depth, area);
            } else {
                large.push((index, area));
            }
        },
    );
    for (index, area) in large {
        let sighting = &mut sightings[index];
        sighting.hidden = K::hides(depth, area)
            || !is_seen::<K>(view, depth, boxes[index], area, &mut sighting.pixel);
    }
}

/// The precise test. It tries `last_seen` first, and leaves there the pixel it finds.
#[inline(always)]
fn is_seen<K: Kernel>(
    view: &View,
    depth: &DepthView,
    bounds: Bounds,
    area: Footprint,
    last_seen: &mut [u16; 2],
) -> bool {
    let padding = (bounds.min.abs().max(bounds.max.abs()).max_element() + view.reach) * PADDING;
    let faces = box_faces(bounds, padding.into());
    let Some(outline) =
        Outline::new(&faces, &BOX_EDGES, &view.world_from_screen, view.size, Rounding::Outward)
    else {
        return true;
    };
    let x = i32::from(last_seen[0]).clamp(area.left, area.right);
    let y = i32::from(last_seen[1]).clamp(area.top, area.bottom);
    if outline.depth_at(x, y, area.nearest).is_some_and(|own| depth.at(x, y) <= own) {
        return true;
    }
    let pixel = K::find_uncovered(depth, &outline, area);
    *last_seen = pixel.map_or(*last_seen, |pixel| pixel.as_u16vec2().into());
    pixel.is_some()
}
