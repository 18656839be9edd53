//! Finds the silhouette of a cluster, which is a group of an occluder's faces. The silhouette is
//! the edges at which its visible faces end.
//!
//! Each face is classed as front-facing or not, eight at a time. An edge inside the cluster is on
//! the silhouette if just one of its two faces is drawn, and an edge on the cluster's border is if
//! its own face is. The lists are built without branches, since which faces are drawn cannot be
//! predicted.

use std::hint::select_unpredictable;

use bevy::math::Vec4;

use crate::occlusion::mesh::{Cluster, ClusterTree, Edge, MAX_PATCH_FACES};
use crate::occlusion::raster::simd::Lanes;

/// Working memory, which is kept between frames.
#[derive(Clone, Debug)]
pub struct Silhouette {
    /// One for each of the cluster's faces that is drawn, and zero for the others.
    is_drawn: [u8; MAX_PATCH_FACES],
    edges: Vec<Edge>,
}

impl Default for Silhouette {
    fn default() -> Self {
        Self { is_drawn: [0; _], edges: Vec::new() }
    }
}

impl Silhouette {
    /// Lists the edges that have a drawn face on their left and none on their right. A face is
    /// drawn if the eye is in front of it, and it is not one of the `buried` caps. Returns `None`
    /// if no face is turned to the eye.
    #[inline(always)]
    pub fn find<L: Lanes>(
        &mut self,
        tree: &ClusterTree,
        cluster: &Cluster,
        eye: Vec4,
        buried: u8,
    ) -> Option<&[Edge]> {
        let (first, faces) = (cluster.faces.start as usize, cluster.faces.len());
        let mut drawn = 0;
        for (start, bytes) in (0..faces).step_by(8).zip(self.is_drawn.as_chunks_mut::<8>().0) {
            let [x, y, z, w] = L::transpose(tree.planes[first + start..].first_chunk()?);
            let height = (x * L::splat(eye.x) + y * L::splat(eye.y))
                + (z * L::splat(eye.z) + w * L::splat(eye.w));
            let fronts = L::splat(0.0).lt_bits(height) & ((1 << (faces - start).min(8)) - 1);
            // Spreads the eight bits into eight bytes of 0 or 1. The last multiplication adds those
            // bytes up.
            let spread = (u64::from(fronts) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
            let spread = (spread + 0x7f7f_7f7f_7f7f_7f7f) >> 7 & 0x0101_0101_0101_0101;
            *bytes = spread.to_le_bytes();
            drawn += (spread.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize;
        }
        if drawn == 0 {
            return None;
        }
        if buried != 0 {
            for (is_drawn, cap) in self.is_drawn.iter_mut().zip(&tree.caps[first..first + faces]) {
                *is_drawn &= u8::from(cap & buried == 0);
            }
        }

        let border = &tree.borders[cluster.border.start as usize..cluster.border.end as usize];
        let creases = &tree.creases[cluster.creases.start as usize..cluster.creases.end as usize];
        if self.edges.len() <= border.len() + creases.len() {
            self.edges.resize(border.len() + creases.len() + 1, Edge::default());
        }
        let (edges, mut count) = (&mut self.edges[..], 0);
        let is_drawn =
            |face: u32| self.is_drawn[(face as usize).wrapping_sub(first) % MAX_PATCH_FACES];
        // Each is written whether it is kept or not, since a branch here could not be predicted.
        if drawn < faces || buried != 0 {
            for crease in creases {
                edges[count] = *crease;
                count += usize::from(is_drawn(crease.face) ^ is_drawn(crease.neighbour));
            }
            for Edge { from, to, face, .. } in &mut edges[..count] {
                (*from, *to) =
                    select_unpredictable(is_drawn(*face) == 1, (*from, *to), (*to, *from));
            }
        }
        for edge in border {
            edges[count] = *edge;
            count += usize::from(is_drawn(edge.face));
        }
        Some(&edges[..count])
    }
}

/// Whether the eye is in front of a face.
#[inline(always)]
pub fn faces_eye(plane: Vec4, eye: Vec4) -> bool {
    let [x, y, z, w] = (plane * eye).to_array();
    (x + y) + (z + w) > 0.0
}
