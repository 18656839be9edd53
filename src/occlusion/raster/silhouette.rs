//! Finding the edges at which a cluster's visible faces end.

use std::hint::select_unpredictable;

use bevy::math::Vec4;

use super::lanes::Lanes;
use crate::occlusion::mesh::{Cluster, Edge, MAX_PATCH_FACES, Shape};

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
    /// Lists the edges with a drawn face on their left and none on their right.
    #[inline(always)]
    pub fn find<L: Lanes>(
        &mut self,
        shape: &Shape,
        cluster: &Cluster,
        eye: Vec4,
        buried: u8,
    ) -> Option<&[Edge]> {
        let (first, faces) = (cluster.faces.start as usize, cluster.faces.len());
        let mut drawn = 0;
        for (start, bytes) in (0..faces).step_by(8).zip(self.is_drawn.as_chunks_mut::<8>().0) {
            let [x, y, z, w] = L::transpose(shape.planes[first + start..].first_chunk()?);
            let height = (x * L::splat(eye.x) + y * L::splat(eye.y))
                + (z * L::splat(eye.z) + w * L::splat(eye.w));
            let fronts = L::splat(0.0).less(height) & ((1 << (faces - start).min(8)) - 1);
            // Each bit goes to its own byte, and then to the bottom of it.
            let spread = (u64::from(fronts) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
            let spread = (spread + 0x7f7f_7f7f_7f7f_7f7f) >> 7 & 0x0101_0101_0101_0101;
            *bytes = spread.to_le_bytes();
            drawn += (spread.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize;
        }
        if drawn == 0 {
            return None;
        }
        if buried != 0 {
            for (is_drawn, cap) in self.is_drawn.iter_mut().zip(&shape.caps[first..first + faces]) {
                *is_drawn &= u8::from(cap & buried == 0);
            }
        }

        let border = &shape.borders[cluster.border.start as usize..cluster.border.end as usize];
        let creases = &shape.creases[cluster.creases.start as usize..cluster.creases.end as usize];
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
                count += usize::from(is_drawn(crease.face) ^ is_drawn(crease.beyond));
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
pub fn shows(plane: Vec4, eye: Vec4) -> bool {
    let [x, y, z, w] = (plane * eye).to_array();
    (x + y) + (z + w) > 0.0
}
