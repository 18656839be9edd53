//! Stacking props that were placed inside one another.
//!
//! Each pair that overlaps is a contact for the physics, so hundreds on one spot would take gigabytes.

use bevy::prelude::*;

/// The centre and half the height of each prop so far, from the lowest.
#[derive(Default)]
pub(super) struct PropStack(Vec<(Vec3, f32)>);

impl PropStack {
    /// Gives the centre of a prop that is to stand on `foot`, or on top of those that it would be inside.
    pub fn add(&mut self, foot: Vec3, half_metres: f32) -> Vec3 {
        let mut centre = foot + Vec3::Y * half_metres;
        for (other, other_half_metres) in &self.0 {
            if (centre - *other).abs().max_element() < half_metres.max(*other_half_metres) {
                centre.y = other.y + other_half_metres + half_metres;
            }
        }
        let place = self.0.partition_point(|(other, _)| other.y <= centre.y);
        self.0.insert(place, (centre, half_metres));
        centre
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn props_on_one_spot_are_stacked_and_those_side_by_side_are_not() {
        let mut stack = PropStack::default();
        let heights = [0.0, 0.1, 0.8, 0.0].map(|x| stack.add(Vec3::X * x, 0.5).y);
        assert_eq!(heights, [0.5, 1.5, 0.5, 2.5]);
    }
}
