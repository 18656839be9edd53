//! The [`ShLight`] component, and how much of one light reaches one object.

use bevy::color::ColorToComponents;
use bevy::math::Vec3A;
use bevy::prelude::*;

use super::sh::{SHARP, WRAPPED, trilight_response};

/// A light at the entity's position.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component)]
#[require(Transform)]
#[non_exhaustive]
#[doc(alias("point light", "lamp", "trilight"))]
pub struct ShLight {
    /// What a white surface shows when it faces the light from within `inner_metres`.
    pub color: LinearRgba,
    /// The light is at full strength up to here.
    pub inner_metres: f32,
    /// From there it falls in a straight line to nothing here, and beyond it costs nothing.
    pub outer_metres: f32,
    /// The size of the source. Light from a large one wraps round small things near it.
    pub radius_metres: f32,
    /// The share that the surroundings are taken to throw back from all sides.
    pub bounce: f32,
    /// Whether it may be a real light. Otherwise it is a mood light, always in the harmonics.
    pub is_focus: bool,
    /// Makes it a trilight, with these colours side-on and from behind. That is a mood light.
    pub side_and_behind: Option<[LinearRgba; 2]>,
}

impl ShLight {
    /// A light that is real, with highlights, on the objects where it is among the brightest.
    pub fn focus(color: impl Into<LinearRgba>, inner_metres: f32, outer_metres: f32) -> Self {
        Self { is_focus: true, ..Self::mood(color, inner_metres, outer_metres) }
    }

    /// A light that is always in the harmonics.
    pub fn mood(color: impl Into<LinearRgba>, inner_metres: f32, outer_metres: f32) -> Self {
        Self {
            color: color.into(),
            inner_metres,
            outer_metres,
            radius_metres: 0.0,
            bounce: 0.0,
            is_focus: false,
            side_and_behind: None,
        }
    }

    /// The light with this [`radius_metres`](Self::radius_metres).
    #[must_use]
    pub fn with_radius(self, radius_metres: f32) -> Self {
        Self { radius_metres, ..self }
    }

    /// The light with this [`bounce`](Self::bounce).
    #[must_use]
    pub fn with_bounce(self, bounce: f32) -> Self {
        Self { bounce, ..self }
    }

    /// How the light reaches an object of `object_radius`, from which it is at `offset`. It is
    /// `None` if the object is out of its reach.
    #[inline]
    pub(super) fn incident_on(
        &self,
        offset: Vec3,
        object_radius: f32,
    ) -> Option<IncidentLight<'_>> {
        let squared = offset.length_squared();
        (squared < self.outer_metres * self.outer_metres).then(|| {
            let distance = squared.sqrt();
            IncidentLight {
                light: self,
                relative_distance: distance / self.outer_metres,
                // Inside the object the direction shrinks to nothing, so that it never flips.
                direction: offset / distance.max(object_radius).max(1e-3),
                falloff: ((self.outer_metres - distance)
                    / (self.outer_metres - self.inner_metres).max(1e-3))
                .min(1.0),
                wrap: (self.radius_metres / (distance + object_radius).max(1e-3)).min(1.0),
            }
        })
    }
}

/// One light as one object gets it.
#[derive(Clone, Copy)]
pub(super) struct IncidentLight<'a> {
    pub light: &'a ShLight,
    /// Toward the light. It is a unit vector unless the light is inside the object.
    pub direction: Vec3,
    /// The share of the light that is left at this distance, and past any blockers.
    pub falloff: f32,
    /// The distance, as a share of the outer one.
    relative_distance: f32,
    /// From 0 for a point to 1 for a light that reaches right round.
    pub wrap: f32,
}

impl IncidentLight<'_> {
    #[inline]
    pub fn color(&self) -> Vec3A {
        Vec3A::from(self.light.color.to_vec3()) * self.falloff
    }

    /// What focus lights are ranked by. It falls with distance inside the inner radius too, or like
    /// lamps would tie over whole regions, and all change rank at once at the edge.
    #[inline]
    pub fn brightness(&self) -> f32 {
        const LUMINANCE: Vec3A = Vec3A::new(0.2126, 0.7152, 0.0722);
        self.color().dot(LUMINANCE) * (1.0 - 0.5 * self.relative_distance)
    }

    /// Bounced light has travelled twice, so it falls off twice.
    #[inline]
    pub fn bounced(&self) -> Vec3A {
        self.color() * (self.light.bounce * self.falloff)
    }

    /// The three bands of its direct light, for a point light whose response is `sharp`.
    #[inline]
    pub fn response(&self, sharp: [f32; 3]) -> [Vec3A; 3] {
        match self.light.side_and_behind {
            None => std::array::from_fn(|band| {
                self.color() * sharp[band].lerp(WRAPPED[band], self.wrap)
            }),
            Some(colors) => {
                let [side, behind] =
                    colors.map(|color| Vec3A::from(color.to_vec3()) * self.falloff);
                trilight_response(self.color(), side, behind)
            }
        }
    }

    /// The three bands of its bounce, together with `share` of its direct light.
    #[inline]
    pub fn harmonics(&self, share: f32) -> [Vec3A; 3] {
        let [constant, linear, quadratic] = self.response(SHARP).map(|band| band * share);
        [constant + self.bounced(), linear, quadratic]
    }
}
