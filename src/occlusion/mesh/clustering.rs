//! The second step of preparing a mesh: gathering its faces into a bounding volume hierarchy.
//!
//! The lower levels are *patches* of connected faces, much like meshlets. They are built from the
//! bottom up, by rounds in which each patch merges with at most one neighbour. Small, flat unions
//! with short borders are preferred, because a patch is drawn by its outline on one plane. The
//! upper levels are *groups* of whatever lies close together, built from the top down by splitting
//! along the longest axis.

use bevy::math::Vec3;

use super::polygons::{NO_FACE, Polygons};
use crate::occlusion::bounds::Bounds;

/// The children of a node are tested together, one in each lane of a vector.
const MAX_CHILDREN: usize = 8;
/// The most children that a patch may have, at each level from the lowest.
const PATCH_LEVELS: [usize; 4] = [4, 4, 8, 8];
/// The most faces in one patch, which is the product of `PATCH_LEVELS`.
pub const MAX_PATCH_FACES: usize = 1024;

pub enum Node {
    Face(u32),
    /// Joined faces, which can be drawn as one.
    Patch(Vec<Node>),
    /// Whatever lies close together.
    Group(Vec<Node>),
}

/// A patch that is still growing.
struct GrowingPatch {
    members: Vec<Node>,
    bounds: Bounds,
    /// The sum of its faces' normals, weighted by area.
    normal: Vec3,
    border_length: f32,
}

/// The indices of two neighbouring patches, the lower first, and the length of their shared border.
type Link = ([u32; 2], f32);

/// Builds the tree, unless there are no faces. Each round sorts once, so the whole takes n log n
/// steps.
pub fn build_hierarchy(polygons: &Polygons) -> Option<Node> {
    let (mut patches, mut links) = (Vec::new(), Vec::<Link>::new());
    for (index, face) in (0..).zip(&polygons.faces) {
        let mut border_length = 0.0;
        for edge in polygons.edges_of(index) {
            let [from, to] = [edge.from, edge.to].map(|vertex| polygons.positions[vertex as usize]);
            border_length += from.distance(to);
            if edge.neighbour != NO_FACE && index < edge.neighbour {
                links.push(([index, edge.neighbour], from.distance(to)));
            }
        }
        patches.push(GrowingPatch {
            members: vec![Node::Face(index)],
            bounds: Bounds::around(polygons.corners_of(index)),
            normal: face.plane.truncate().as_vec3() * face.area,
            border_length,
        });
    }
    for limit in PATCH_LEVELS {
        // One more round than doubling needs, for the patches that found no partner earlier.
        (0..=limit.ilog2()).for_each(|_| pair_up(&mut patches, &mut links, limit));
        for patch in patches.iter_mut().filter(|patch| patch.members.len() > 1) {
            patch.members = vec![Node::Patch(std::mem::take(&mut patch.members))];
        }
    }
    let placed = |mut patch: GrowingPatch| Some((patch.bounds.centre(), patch.members.pop()?));
    group(patches.into_iter().filter_map(placed).collect())
}

/// Merges each patch with at most one neighbour, keeping to `limit` members. The smallest, flattest
/// and most compact unions go first.
fn pair_up(patches: &mut [GrowingPatch], links: &mut Vec<Link>, limit: usize) {
    links.sort_unstable_by_key(|([a, b], _)| u64::from(*a) << 32 | u64::from(*b));
    links.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        kept.1 += if is_same { next.1 } else { 0.0 };
        is_same
    });
    let mut order = Vec::with_capacity(links.len());
    for (index, &(pair, shared)) in (0..).zip(links.iter()) {
        let [a, b] = pair.map(|patch| &patches[patch as usize]);
        if a.members.len() + b.members.len() <= limit {
            let Bounds { min, max } = a.bounds.joined(b.bounds);
            let bend = 1.0 - a.normal.normalize_or_zero().dot(b.normal.normalize_or_zero());
            let looseness = a.border_length.min(b.border_length) / shared;
            let cost = min.distance(max) * (1.0 + 2.0 * bend) * looseness.abs().sqrt();
            order.push(u64::from(cost.to_bits()) << 32 | index);
        }
    }
    order.sort_unstable();

    let mut joined_to: Vec<Option<u32>> = vec![None; patches.len()];
    for ([a, b], shared) in order.into_iter().map(|key| links[key as u32 as usize]) {
        let pair = [a as usize, b as usize];
        if let ([None, None], Ok([kept, lost])) =
            (pair.map(|n| joined_to[n]), patches.get_disjoint_mut(pair))
        {
            kept.members.extend(std::mem::take(&mut lost.members));
            kept.bounds = kept.bounds.joined(lost.bounds);
            kept.normal += lost.normal;
            kept.border_length += lost.border_length - 2.0 * shared;
            (joined_to[pair[0]], joined_to[pair[1]]) = (Some(a), Some(a));
        }
    }
    links.retain_mut(|(pair, _)| {
        let [a, b] = pair.map(|patch| joined_to[patch as usize].unwrap_or(patch));
        *pair = [a.min(b), a.max(b)];
        a != b
    });
}

/// Builds the upper levels, by splitting nodes at a median of their centres. The splits keep each
/// subtree as full as possible.
fn group(mut nodes: Vec<(Vec3, Node)>) -> Option<Node> {
    if nodes.len() <= 1 {
        return nodes.pop().map(|(_, node)| node);
    }
    let share = MAX_CHILDREN.pow((nodes.len() - 1).ilog(MAX_CHILDREN));
    let (mut children, mut left) = (Vec::new(), vec![nodes]);
    while let Some(mut part) = left.pop() {
        if part.len() <= share {
            children.extend(group(part));
            continue;
        }
        let Bounds { min, max } = Bounds::around(part.iter().map(|(centre, _)| *centre));
        let (axis, half) = ((max - min).max_position(), part.len().div_ceil(share) / 2 * share);
        part.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        left.extend([part.split_off(half), part]);
    }
    Some(Node::Group(children))
}
