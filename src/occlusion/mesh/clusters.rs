//! Gathering faces into a tree. Its lower levels are joined patches of surface, with short borders.

use bevy::math::Vec3;

use super::surface::{OPEN, Surface};
use crate::occlusion::Bounds;

/// The children of a node are tested together, one in each lane of a vector.
const MAX_CHILDREN: usize = 8;
/// The most children of a patch, from the lowest level up.
const PATCH_LEVELS: [usize; 4] = [4, 4, 8, 8];
/// Their product.
pub const MAX_PATCH_FACES: usize = 1024;

pub enum Node {
    Face(u32),
    /// Joined faces, which can be drawn as one.
    Patch(Vec<Node>),
    /// Whatever lies close together.
    Group(Vec<Node>),
}

/// A patch that is still growing.
struct Growing {
    members: Vec<Node>,
    bounds: Bounds,
    /// The sum of its faces' normals, by area.
    normal: Vec3,
    border_length: f32,
}

/// Two patches, the lesser first, and the length of the border between them.
type Link = ([u32; 2], f32);

/// `None` if there are no faces. Each round sorts once, so the whole takes n log n.
pub fn gather(surface: &Surface) -> Option<Node> {
    let (mut patches, mut links) = (Vec::new(), Vec::<Link>::new());
    for (index, face) in (0..).zip(&surface.faces) {
        let mut border_length = 0.0;
        for edge in surface.edges_of(index) {
            let [from, to] = [edge.from, edge.to].map(|vertex| surface.positions[vertex as usize]);
            border_length += from.distance(to);
            if edge.beyond != OPEN && index < edge.beyond {
                links.push(([index, edge.beyond], from.distance(to)));
            }
        }
        patches.push(Growing {
            members: vec![Node::Face(index)],
            bounds: Bounds::around(surface.corners_of(index)),
            normal: face.plane.truncate().as_vec3() * face.area,
            border_length,
        });
    }
    for limit in PATCH_LEVELS {
        // The last round takes in what the others left out.
        (0..=limit.ilog2()).for_each(|_| pair_up(&mut patches, &mut links, limit));
        for patch in patches.iter_mut().filter(|patch| patch.members.len() > 1) {
            patch.members = vec![Node::Patch(std::mem::take(&mut patch.members))];
        }
    }
    let placed = |mut patch: Growing| Some((patch.bounds.centre(), patch.members.pop()?));
    group(patches.into_iter().filter_map(placed).collect())
}

/// Joins each patch to at most one neighbour. The smallest, flattest and roundest unions go first.
fn pair_up(patches: &mut [Growing], links: &mut Vec<Link>, limit: usize) {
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

/// Splits nodes by their centres, into eighths that are as full as can be.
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
