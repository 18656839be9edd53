//! The last step of preparing a mesh: laying its tree of clusters out in flat arrays for drawing.
//!
//! A cluster's children, faces and edges are each contiguous, so they can be loaded eight at a
//! time. Each cluster gets a bounding box, a normal cone for backface culling, and a slab that says
//! how thick it is.

use std::ops::Range;

use bevy::math::{Vec3, Vec3A, Vec4};

use super::clustering::{Node, build_hierarchy};
use super::convex::Convex;
use super::polygons::{Edge, NO_FACE, Polygons};
use crate::occlusion::bounds::Bounds;

/// Arrays that are read eight at a time are padded with this many entries, so a load can start at
/// any.
const PADDING_ENTRIES: usize = 7;

#[derive(Debug, Default)]
pub struct ClusterTree {
    pub positions: Vec<Vec3A>,
    /// Each edge between two faces of one patch, once.
    pub creases: Vec<Edge>,
    /// For each cluster, the edges that lead out of it.
    pub borders: Vec<Edge>,
    /// The plane of each face.
    pub planes: Vec<Vec4>,
    /// The root is first. There is none if the mesh has no area.
    pub clusters: Vec<Cluster>,
    /// The bounding box of each cluster.
    pub bounds: Vec<Bounds>,
    /// The normal cone of each cluster: a mean normal, and in w the furthest that any face's normal
    /// is from it.
    pub cones: Vec<Vec4>,
    /// The vertices on the sides of the mesh's bounding box, where another mesh may join it. Each
    /// has the bits of the caps that it is a corner of.
    pub boundary: Vec<(Vec3A, u8)>,
    /// For each face, a bit for the side of the mesh's bounding box that it is a cap on, if it is
    /// one.
    pub caps: Vec<u8>,
}

/// One face, a patch of joined faces, or a group, which has children but no faces of its own.
#[derive(Debug, Default)]
pub struct Cluster {
    pub children: Range<u32>,
    pub faces: Range<u32>,
    pub creases: Range<u32>,
    /// Empty if it is closed.
    pub border: Range<u32>,
    /// The least and greatest height of its vertices along its cone's normal.
    pub slab: [f64; 2],
    /// The area that its border encloses, divided by that of its faces: one if it is flat, and zero
    /// if it is closed.
    pub openness: f32,
    pub convex: Option<Box<Convex>>,
}

impl Cluster {
    #[inline]
    pub fn is_closed(&self) -> bool {
        !self.faces.is_empty() && self.border.is_empty()
    }
}

impl ClusterTree {
    pub fn new(polygons: Polygons) -> Self {
        let Some(root) = build_hierarchy(&polygons) else { return Self::default() };
        let (mut tree, mut order) = (Self::default(), Vec::new());
        tree.add_clusters(1);
        tree.lay_out(&polygons, root, 0, &mut order);
        tree.bounds.extend([Bounds::default(); PADDING_ENTRIES]);
        tree.cones.extend([Vec4::ZERO; PADDING_ENTRIES]);

        let mut renumbered = vec![NO_FACE; order.len()];
        (0..).zip(&order).for_each(|(new, old)| renumbered[*old as usize] = new);
        tree.classify_edges(0, &|face, edges| {
            edges.extend(polygons.edges_of(order[face as usize]).iter().map(|edge| {
                let neighbour = renumbered.get(edge.neighbour as usize).copied().unwrap_or(NO_FACE);
                Edge { face, neighbour, ..*edge }
            }));
        });
        let planes = order.iter().map(|face| polygons.faces[*face as usize].plane.as_vec4());
        tree.planes = planes.chain([Vec4::ZERO; PADDING_ENTRIES]).collect();
        tree.find_caps(&polygons, &order);
        tree.positions = polygons.positions.into_iter().map(Vec3A::from).collect();
        tree
    }

    /// A bit for each side of the mesh's bounding box that `point` lies on: the least x, y and z,
    /// and then the greatest.
    #[inline]
    pub fn sides_at(&self, point: Vec3) -> u8 {
        let Bounds { min, max } = self.bounds[0];
        (point.cmpeq(min).bitmask() | point.cmpeq(max).bitmask() << 3) as u8
    }

    fn add_clusters(&mut self, count: usize) -> Range<u32> {
        let (start, end) = (self.clusters.len(), self.clusters.len() + count);
        self.clusters.resize_with(end, Cluster::default);
        self.bounds.resize(end, Bounds::EMPTY);
        // A cone this wide is never backface-culled, which suits a group.
        self.cones.resize(end, Vec4::W * 2.0);
        start as u32..end as u32
    }

    /// Fills in cluster `index`, and adds the faces under it to `order`.
    fn lay_out(&mut self, polygons: &Polygons, node: Node, index: usize, order: &mut Vec<u32>) {
        let first_face = order.len();
        let is_group = matches!(node, Node::Group(_));
        match node {
            Node::Face(face) => {
                order.push(face);
                self.bounds[index] = Bounds::around(polygons.corners_of(face));
            }
            Node::Patch(nodes) | Node::Group(nodes) => {
                let children = self.add_clusters(nodes.len());
                for (node, child) in nodes.into_iter().zip(children.start as usize..) {
                    self.lay_out(polygons, node, child, order);
                    self.bounds[index] = self.bounds[index].joined(self.bounds[child]);
                }
                self.clusters[index].children = children;
            }
        }
        if is_group {
            return;
        }

        let faces = &order[first_face..];
        let normals = faces.iter().map(|face| {
            let face = &polygons.faces[*face as usize];
            (face.plane.truncate().as_vec3(), face.area)
        });
        let sum: Vec3 = normals.clone().map(|(normal, area)| normal * area).sum();
        // A closed thing has no mean normal, and is most likely thin across its largest face.
        let (largest, area) =
            normals.clone().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let normal = if sum.length() > area { sum.normalize_or(largest) } else { largest };
        let openness = sum.length() / normals.clone().map(|(_, area)| area).sum::<f32>();
        let spread = normals.map(|(other, _)| other.distance(normal)).fold(0.0, f32::max);
        self.cones[index] = normal.extend(spread);

        let heights = (faces.iter().flat_map(|face| polygons.corners_of(*face)))
            .map(|corner| corner.as_dvec3().dot(normal.as_dvec3()));
        let cluster = &mut self.clusters[index];
        cluster.slab = heights.fold([f64::MAX, f64::MIN], |[a, b], at| [a.min(at), b.max(at)]);
        cluster.openness = openness;
        cluster.faces = first_face as u32..order.len() as u32;
        cluster.convex = Convex::recognise(polygons, faces).map(Box::new);
    }

    /// Sorts the edges under cluster `index` into borders and creases. `edges_of` appends a face's
    /// edges.
    fn classify_edges(&mut self, index: usize, edges_of: &impl Fn(u32, &mut Vec<Edge>)) {
        let Cluster { children, faces, .. } = &self.clusters[index];
        let (children, faces, first_crease) = (children.clone(), faces.clone(), self.creases.len());
        children.clone().for_each(|child| self.classify_edges(child as usize, edges_of));
        if faces.is_empty() {
            return;
        }
        let first_border = self.borders.len();
        if children.is_empty() {
            edges_of(faces.start, &mut self.borders);
        }
        for n in children.flat_map(|child| self.clusters[child as usize].border.clone()) {
            let edge = self.borders[n as usize];
            if !faces.contains(&edge.neighbour) {
                self.borders.push(edge);
            } else if edge.face < edge.neighbour {
                self.creases.push(edge);
            }
        }
        let cluster = &mut self.clusters[index];
        cluster.creases = first_crease as u32..self.creases.len() as u32;
        cluster.border = first_border as u32..self.borders.len() as u32;
    }

    /// Fills in `caps` and `boundary`.
    fn find_caps(&mut self, polygons: &Polygons, order: &[u32]) {
        let mut boundary: Vec<Option<u8>> = vec![None; polygons.positions.len()];
        let Bounds { min, max } = self.bounds[0];
        // A flat mesh has no inside, so nothing that it lies against is hidden in it.
        let is_thick = min.cmplt(max).all();
        for &face in order {
            let mut cap = if is_thick { 0x3f } else { 0 };
            for edge in polygons.edges_of(face) {
                let ends = [edge.from as usize, edge.to as usize];
                let sides = ends.map(|vertex| self.sides_at(polygons.positions[vertex]));
                cap &= sides[0] & sides[1];
                for vertex in ends.into_iter().filter(|_| sides[0] & sides[1] != 0) {
                    boundary[vertex].get_or_insert(0);
                }
            }
            let normal = polygons.faces[face as usize].plane.truncate().as_vec3();
            cap &= (normal.cmplt(Vec3::splat(-0.5)).bitmask()
                | normal.cmpgt(Vec3::splat(0.5)).bitmask() << 3) as u8;
            self.caps.push(cap);
            for edge in polygons.edges_of(face).iter().filter(|_| cap != 0) {
                *boundary[edge.from as usize].get_or_insert(0) |= cap;
            }
        }
        let boundary = polygons.positions.iter().zip(boundary);
        self.boundary =
            boundary.filter_map(|(position, caps)| Some((Vec3A::from(*position), caps?))).collect();
    }
}
