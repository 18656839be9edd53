//! Random occluders of every awkward kind, with a camera and boxes among them.

use std::f32::consts::PI;

use bevy::math::{Affine3A, DMat4, DVec3};
use bevy::prelude::*;
use bevy::tasks::TaskPool;

use super::rays::{Rays, Triangle};
use crate::occlusion::{Bounds, Culler, OccluderMesh, Sighting};
use crate::rng::{HashRng, Stream};

pub const SIZE: UVec2 = UVec2::new(64, 40);

/// Positions and indices.
pub type Triangles = (Vec<Vec3>, Vec<u32>);

/// Looks down -z from zero.
pub fn camera() -> DMat4 {
    DMat4::perspective_infinite_reverse_rh(1.2, 1.6, 0.5)
}

/// A sheet of `side` by `side` quads, whose front is toward +z when `at` keeps x and y.
pub fn sheet(side: u32, mut at: impl FnMut(f32, f32) -> Vec3) -> Triangles {
    let unit = |n: u32| n as f32 / side as f32 * 2.0 - 1.0;
    let positions =
        (0..(side + 1).pow(2)).map(|n| at(unit(n % (side + 1)), unit(n / (side + 1)))).collect();
    let corners = (0..side * side).map(|n| n / side * (side + 1) + n % side);
    (
        positions,
        corners.flat_map(|n| [n, n + 1, n + side + 2, n, n + side + 2, n + side + 1]).collect(),
    )
}

/// A cube from -1 to 1 with each side in `side` by `side` quads, and each vertex moved by `at`.
fn cube(side: u32, at: impl Fn(Vec3) -> Vec3) -> Triangles {
    let (mut positions, mut indices) = (Vec::new(), Vec::new());
    for (axis, sign) in [0, 1, 2].into_iter().flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let (own, order) = sheet(side, |x, y| {
            let point = [sign, x * sign, y];
            at(Vec3::from([3, 4, 5].map(|n| point[(n - axis) % 3])))
        });
        indices.extend(order.iter().map(|index| index + positions.len() as u32));
        positions.extend(own);
    }
    (positions, indices)
}

pub struct Scene {
    pub rng: HashRng,
    pub camera: DMat4,
    pub placed: Vec<(OccluderMesh, Affine3A)>,
    pub boxes: Vec<Bounds>,
    triangles: Vec<Triangle>,
}

impl Scene {
    pub fn empty(seed: u64) -> Self {
        let rng = HashRng::new(seed, Stream::default());
        Self { rng, camera: camera(), placed: Vec::new(), boxes: Vec::new(), triangles: Vec::new() }
    }

    /// One to three things that `add` makes, seen by any kind of camera.
    pub fn of(seed: u64, add: fn(&mut Self)) -> Self {
        let mut scene = Self::empty(seed);
        (0..scene.rng.range(1..4)).for_each(|_| add(&mut scene));
        for _ in 0..150 {
            let (corner, size) = (scene.jitter(14.0), scene.rng.unit_f32().powi(3) * 6.0);
            let bounds = Bounds::new(corner, corner + scene.jitter(size));
            scene.boxes.push(bounds);
        }
        let distance = 1.0 + scene.rng.unit_f32().powi(2) * 40.0;
        let (eye, target) = (scene.jitter(distance), scene.jitter(3.0));
        let lens = match scene.rng.below(6) {
            0 => DMat4::orthographic_rh(-12.0, 12.0, -8.0, 8.0, 100.0, 0.0),
            1 => DMat4::perspective_rh(0.3, 1.6, 60.0, 2.0),
            _ => camera(),
        };
        scene.camera = lens * DMat4::look_at_rh(eye.as_dvec3(), target.as_dvec3(), DVec3::Y);
        scene
    }

    pub fn jitter(&mut self, by: f32) -> Vec3 {
        Vec3::from([(); 3].map(|()| self.rng.between(-by, by)))
    }

    /// Turned, unevenly scaled, and mirrored half the time.
    fn anywhere(&mut self) -> Affine3A {
        let (scale, turn) = (self.jitter(1.0), Quat::from_scaled_axis(self.jitter(2.0)));
        Affine3A::from_scale_rotation_translation(
            scale + scale.signum() * 0.3,
            turn,
            self.jitter(5.0),
        )
    }

    pub fn add(&mut self, (positions, indices): &Triangles, transform: Affine3A, two_sided: bool) {
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        for &[a, b, c] in indices.as_chunks().0 {
            let corner =
                |n: u32| transform.transform_point3a(positions[n as usize].into()).as_dvec3();
            let order = if is_mirrored { [a, c, b] } else { [a, b, c] };
            self.triangles.push((order.map(corner), two_sided));
        }
        self.placed.push((OccluderMesh::new(positions, indices, two_sided).unwrap(), transform));
    }

    /// Adds it anywhere, and at times with a few triangles turned over or left out.
    fn add_damaged(&mut self, (positions, mut indices): Triangles) {
        for _ in 0..self.rng.range(-3..4) {
            let first = self.rng.below(indices.len() as u64 / 3) as usize * 3;
            match self.rng.chance(1, 2) {
                true => indices.swap(first, first + 1),
                false => indices[first] = indices[first + 1],
            }
        }
        let (transform, two_sided) = (self.anywhere(), self.rng.chance(1, 3));
        self.add(&(positions, indices), transform, two_sided);
    }

    /// A box, a tangle of triangles, or a crumpled sheet.
    pub fn add_rough(&mut self) {
        let (side, roughness) = (self.rng.range(1..12) as u32, self.rng.unit_f32().powi(3) * 3.0);
        let triangles = match self.rng.below(4) {
            0 => cube(1, |at| at * 4.0),
            1 => (
                (0..6).map(|_| self.jitter(9.0)).collect(),
                (0..24).map(|_| self.rng.below(6) as u32).collect(),
            ),
            _ => sheet(side, |x, y| vec3(x, y, 0.0) * 7.0 + self.jitter(roughness)),
        };
        self.add_damaged(triangles);
    }

    /// Hills, a scroll or a lumpy ball, fine enough to have several levels of clusters.
    pub fn add_fine(&mut self) {
        let (waves, height) = (self.jitter(9.0), self.rng.unit_f32().powi(3) * 2.0);
        let lump = |at: Vec3| (at.dot(waves).sin() + (at.y * waves.x).cos()) * height;
        let triangles = match self.rng.below(3) {
            0 => sheet(24, |x, y| vec3(x * 12.0, y * 12.0, lump(vec3(x, y, 0.0)))),
            1 => sheet(24, |x, y| {
                let (sine, cosine) = (x * PI * 1.7).sin_cos();
                vec3(sine, 0.0, cosine) * (4.0 + x * height) + Vec3::Y * y * 8.0
            }),
            _ => cube(8, |at| at.normalize() * (5.0 + lump(at))),
        };
        self.add_damaged(triangles);
    }

    /// Bricks or chunks of ground that touch, some of them missing, doubled or a hair apart.
    pub fn add_flawed_pieces(&mut self) {
        let whole = if self.rng.chance(1, 2) { self.anywhere() } else { Affine3A::IDENTITY };
        self.add_pieces(whole, |scene| match scene.rng.below(12) {
            0 => vec![],
            1 => vec![Vec3::ZERO; 2],
            2 => vec![scene.jitter(1e-4)],
            3 => vec![Vec3::X * 1e-5],
            _ => vec![Vec3::ZERO],
        });
    }

    /// A wall from -8 to 8 in x and y, of sixteen pieces. `copies` gives each one's offsets.
    pub fn add_pieces(&mut self, whole: Affine3A, copies: fn(&mut Self) -> Vec<Vec3>) {
        let (kind, two_sided, waves) = (self.rng.below(4), self.rng.chance(1, 3), self.jitter(0.6));
        for n in 0..16u8 {
            let centre = vec3(f32::from(n % 4), f32::from(n / 4), 0.0) * 4.0 - vec3(6.0, 6.0, 0.0);
            let half = vec3(if self.rng.chance(1, 2) { 2.0 } else { -2.0 }, 2.0, 0.25);
            let own = Affine3A::from_scale_rotation_translation(half, Quat::IDENTITY, centre);
            let bent = |at: Vec3| at + Vec3::Z * at.dot(waves).sin();
            let (triangles, own) = match kind {
                0 => (cube(1, |at| at), own),
                1 => (sheet(1, |x, y| vec3(x, y, 0.0)), own),
                2 => (cube(1, |at| at * half.abs() + centre), Affine3A::IDENTITY),
                _ => (sheet(4, |x, y| bent(centre + vec3(x, y, 0.0) * 2.0)), Affine3A::IDENTITY),
            };
            for offset in copies(self) {
                self.add(&triangles, whole * Affine3A::from_translation(offset) * own, two_sided);
            }
        }
    }

    pub fn rays(&self) -> Rays {
        Rays::new(self.camera, &self.triangles)
    }

    /// Returns how many clusters were drawn.
    pub fn draw(&self, culler: &mut Culler, pool: Option<&TaskPool>) -> usize {
        culler.draw(self.camera, self.placed.iter().map(|(mesh, at)| (mesh, at)), pool)
    }

    pub fn hidden(&self, culler: &mut Culler, pool: Option<&TaskPool>) -> Vec<bool> {
        let mut sightings = vec![Sighting::default(); self.boxes.len()];
        let occluders = self.placed.iter().map(|(mesh, at)| (mesh, at));
        culler.cull(self.camera, occluders, &self.boxes, &mut sightings, pool);
        sightings.into_iter().map(Sighting::is_hidden).collect()
    }
}
