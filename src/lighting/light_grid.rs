//! A grid over the ground that finds the lights which may reach a point.
//!
//! Each light is listed in every cell that its reach overlaps, so a point needs to look in only one.
//! Each cell also has a hash of its lights. An object that has not moved compares that hash with
//! the last one it saw, and gathers its light again only if they differ.

use std::hash::BuildHasher;

use bevy::color::ColorToComponents;
use bevy::math::{IVec2, Vec3, Vec3Swizzles};
use bevy::platform::hash::FixedHasher;

use super::ShLight;
use super::blocker::PlacedBlocker;

/// The grid repeats after this many cells, so it covers any world with no hashing.
const SIDE: i32 = 64;

/// The lights of all the cells that share one slot of the repeating grid.
#[derive(Default)]
pub(super) struct Bucket {
    /// Indices into [`LightGrid::lights`].
    lights: Vec<u32>,
    /// It changes when any of the lights does.
    pub hash: u64,
}

#[derive(Default)]
pub(super) struct LightGrid {
    /// Each light, with its position.
    pub lights: Vec<(Vec3, ShLight)>,
    pub blockers: Vec<PlacedBlocker>,
    /// For each light, the blockers within its reach.
    in_reach: Vec<Vec<PlacedBlocker>>,
    buckets: Vec<Bucket>,
    cells_per_metre: f32,
}

impl LightGrid {
    pub fn rebuild(&mut self, lights: Vec<(Vec3, ShLight)>, blockers: Vec<PlacedBlocker>) {
        self.in_reach.resize_with(lights.len(), Vec::new);
        for ((position, light), own) in lights.iter().zip(&mut self.in_reach) {
            own.clear();
            own.extend(blockers.iter().filter(|it| it.is_near(*position, light.outer_metres)));
        }
        self.buckets.resize_with((SIDE * SIDE) as usize, Bucket::default);
        for bucket in &mut self.buckets {
            bucket.lights.clear();
            bucket.hash = 0;
        }
        // A cell is about half the mean reach. That is rounded to a power of two, so that
        // the grid stays put while lights flicker.
        let mean_reach = lights.iter().map(|(_, light)| light.outer_metres).sum::<f32>()
            / lights.len().max(1) as f32;
        self.cells_per_metre = 2.0 / (mean_reach.clamp(1.0, 1e6) as u32).next_power_of_two() as f32;
        for (index, (position, light)) in lights.iter().enumerate() {
            let hash = FixedHasher.hash_one((hash_light(*position, light), &self.in_reach[index]));
            let first = self.cell(*position - light.outer_metres);
            let last = self
                .cell(*position + light.outer_metres)
                .min(first.saturating_add(IVec2::splat(SIDE - 1)));
            for z in first.y..=last.y {
                for x in first.x..=last.x {
                    let bucket = &mut self.buckets[slot(IVec2::new(x, z))];
                    bucket.lights.push(index as u32);
                    bucket.hash = bucket.hash.wrapping_add(hash);
                }
            }
        }
        (self.lights, self.blockers) = (lights, blockers);
    }

    pub fn bucket(&self, point: Vec3) -> &Bucket {
        &self.buckets[slot(self.cell(point))]
    }

    /// Each light, with the blockers within its reach.
    pub fn all(&self) -> impl Iterator<Item = (&(Vec3, ShLight), &[PlacedBlocker])> {
        self.lights.iter().zip(self.in_reach.iter().map(Vec::as_slice))
    }

    /// The same for the lights of one bucket.
    pub fn lights_in<'a>(
        &'a self,
        bucket: &'a Bucket,
    ) -> impl Iterator<Item = (&'a (Vec3, ShLight), &'a [PlacedBlocker])> {
        bucket.lights.iter().map(|n| (&self.lights[*n as usize], &self.in_reach[*n as usize][..]))
    }

    fn cell(&self, point: Vec3) -> IVec2 {
        (point.xz() * self.cells_per_metre).floor().as_ivec2()
    }
}

fn slot(cell: IVec2) -> usize {
    (cell.y.rem_euclid(SIDE) * SIDE + cell.x.rem_euclid(SIDE)) as usize
}

fn hash_light(position: Vec3, light: &ShLight) -> u64 {
    let ShLight {
        color,
        inner_metres,
        outer_metres,
        radius_metres,
        bounce,
        is_focus,
        side_and_behind,
    } = *light;
    let bits = |vector: Vec3| vector.to_array().map(f32::to_bits);
    let sizes = [inner_metres, outer_metres, radius_metres, bounce].map(f32::to_bits);
    let trilight = side_and_behind.map(|colors| colors.map(|color| bits(color.to_vec3())));
    FixedHasher.hash_one((bits(position), bits(color.to_vec3()), sizes, is_focus, trilight))
}
