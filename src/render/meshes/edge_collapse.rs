//! Simplifies a mesh by collapsing its shortest edges, each into one of its two ends.
//!
//! The usual error measure is a quadric, which finds spare vertices on flat surfaces. Flat-shaded
//! models have none of those. So the error here is simply the distance that a point has moved, which
//! is also a true bound. The merged points form a union-find forest.

use bevy::prelude::*;

/// Records where each point of a mesh has gone.
pub struct EdgeCollapse<'a> {
    points: &'a [Vec3],
    /// The point that each was merged into, or itself.
    merged_into: Vec<usize>,
    /// For each point, the furthest that any point merged into it has moved.
    reach: Vec<f32>,
    /// The area of the triangles round each point. The end of an edge with less area is the one that
    /// moves, so small details collapse onto large walls and never the other way.
    areas: Vec<f32>,
}

impl<'a> EdgeCollapse<'a> {
    pub fn new(points: &'a [Vec3], triangles: impl Iterator<Item = [usize; 3]>) -> Self {
        let mut areas = vec![0.0; points.len()];
        for corners in triangles {
            let area = Triangle3d { vertices: corners.map(|n| points[n]) }.area();
            corners.into_iter().for_each(|n| areas[n] += area);
        }
        let (merged_into, reach) = ((0..points.len()).collect(), vec![0.0; points.len()]);
        Self { points, merged_into, reach, areas }
    }

    /// The point that stands for `point` now.
    pub fn find(&self, mut point: usize) -> usize {
        while self.merged_into[point] != point {
            point = self.merged_into[point];
        }
        point
    }

    /// A bound on how far `point`, and all that it stood for, has moved.
    pub fn error(&self, point: usize) -> f32 {
        self.reach[self.find(point)]
    }

    /// Collapses every edge that can go with nothing moved further than `max_error`.
    pub fn run(&mut self, triangles: impl Iterator<Item = [usize; 3]>, max_error: f32) {
        let length = |[a, b]: &[usize; 2]| self.points[*a].distance(self.points[*b]);
        let mut edges: Vec<[usize; 2]> = triangles
            .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
            .filter(|edge| length(edge) <= max_error)
            .collect();
        edges.sort_by(|a, b| length(a).total_cmp(&length(b)));
        for edge in edges {
            let [a, b] = edge.map(|point| self.find(point));
            let (from, to) = if self.areas[a] <= self.areas[b] { (a, b) } else { (b, a) };
            let error = self.reach[from] + self.points[from].distance(self.points[to]);
            if from != to && error <= max_error {
                self.merged_into[from] = to;
                self.reach[to] = self.reach[to].max(error);
            }
        }
    }
}
