//! Shares vertices between flat-shaded faces.
//!
//! Flat shading usually needs three vertices of its own for each triangle. But the GPU takes a flat
//! attribute from a triangle's first vertex alone (the provoking vertex). So only that one must have
//! the face's colour and normal, and the other two may be any vertices at the right positions. Each
//! triangle is rotated so that it leads with the corner that is cheapest to own.

use super::sliding_window::Triangle;

/// A vertex, as the index of its point and that of the face whose colour and normal it has.
pub type Corner = (usize, usize);

/// Returns the vertices, and three indices for each triangle.
pub fn share_vertices(points: usize, triangles: &[Triangle]) -> (Vec<Corner>, Vec<u32>) {
    let mut vertices = VertexPool { all: Vec::new(), at_point: vec![Vec::new(); points] };
    // Every face claims the vertices that it must own first, so that none is made only to be borrowed.
    let claim = |&Triangle { mut corners, face }: &Triangle| {
        let cost = |n: &usize| match vertices.find((corners[*n], face)) {
            Some(_) => 0,
            None => 1 + vertices.at_point[corners[*n]].len(),
        };
        let cheapest = (0..3).min_by_key(cost).unwrap_or(0);
        corners.rotate_left(cheapest);
        vertices.own((corners[0], face));
        Triangle { corners, face }
    };
    let claimed: Vec<Triangle> = triangles.iter().map(claim).collect();
    let corners = claimed.iter().flat_map(|t| t.corners.map(|point| (point, t.face)));
    let index = |corner: Corner| {
        let borrowed = vertices.at_point[corner.0].first().copied();
        vertices.find(corner).or(borrowed).unwrap_or_else(|| vertices.own(corner))
    };
    let indices = corners.map(index).collect();
    (vertices.all, indices)
}

struct VertexPool {
    all: Vec<Corner>,
    at_point: Vec<Vec<u32>>,
}

impl VertexPool {
    fn find(&self, corner: Corner) -> Option<u32> {
        self.at_point[corner.0].iter().copied().find(|n| self.all[*n as usize] == corner)
    }

    fn own(&mut self, corner: Corner) -> u32 {
        self.find(corner).unwrap_or_else(|| {
            let index = self.all.len() as u32;
            self.all.push(corner);
            self.at_point[corner.0].push(index);
            index
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_shares_its_vertices_and_each_face_leads_with_its_own() {
        let quads =
            [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]];
        let halves = |(face, [a, b, c, d]): (usize, [usize; 4])| {
            [[a, b, c], [a, c, d]].map(|corners| Triangle { corners, face })
        };
        let triangles: Vec<_> = quads.into_iter().enumerate().flat_map(halves).collect();
        let (vertices, indices) = share_vertices(8, &triangles);
        assert!((8..=9).contains(&vertices.len()), "{}", vertices.len());
        for (triangle, indices) in triangles.iter().zip(indices.chunks(3)) {
            let corners: Vec<_> = indices.iter().map(|n| vertices[*n as usize]).collect();
            assert_eq!(corners[0].1, triangle.face);
            let is_turned_by =
                |by: usize| (0..3).all(|n| corners[n].0 == triangle.corners[(n + by) % 3]);
            assert!((0..3).any(is_turned_by));
        }
    }
}
