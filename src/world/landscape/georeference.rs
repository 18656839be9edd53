//! Converts between a landscape's metres, and longitude and latitude.
//!
//! A map projection is smooth, so a few points fix it. `import` stores the degrees of 5 by 5 points
//! across the landscape, and a polynomial through those gives any other. So the game needs no
//! projection library to play, and gets the same place on every machine.

use std::fmt;

use bevy::math::{DMat2, DVec2, dvec2};
use serde::{Deserialize, Serialize};

const POINTS: usize = 5;

/// The longitude and latitude on WGS 84 of points that are evenly spaced from edge to edge, in rows
/// from the north-west. Longitudes run on past 180 without a jump.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Georeference([[[f64; 2]; POINTS]; POINTS]);

/// A box of longitudes and latitudes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DegreeBounds {
    pub least: DVec2,
    pub most: DVec2,
}

impl DegreeBounds {
    pub const EMPTY: Self = Self { least: DVec2::INFINITY, most: DVec2::NEG_INFINITY };

    pub fn including(self, degrees: DVec2) -> Self {
        Self { least: self.least.min(degrees), most: self.most.max(degrees) }
    }
}

impl fmt::Display for DegreeBounds {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { least, most } = self;
        write!(
            formatter,
            "longitude {:.4} to {:.4} and latitude {:.4} to {:.4}",
            least.x, most.x, least.y, most.y
        )
    }
}

/// Adds whole turns to a longitude, to bring it nearest to another.
fn nearest_turn(degrees: DVec2, longitude: f64) -> DVec2 {
    degrees + DVec2::X * 360.0 * ((longitude - degrees.x) / 360.0).round()
}

/// Lagrange's weight of each point in a row, for a place that is this share of the way along it.
fn weights(share: f64) -> [f64; POINTS] {
    let along = share * (POINTS - 1) as f64;
    std::array::from_fn(|own| {
        let others = (0..POINTS).filter(|other| *other != own).map(|other| other as f64);
        others.map(|other| (along - other) / (own as f64 - other)).product()
    })
}

impl Georeference {
    /// `degrees_at` takes shares of the way across and down the landscape. It is `None` where that
    /// fails, or is too curved to follow, as it is round a pole.
    pub fn fit(degrees_at: impl Fn(DVec2) -> Option<DVec2>) -> Option<Self> {
        /// About two metres.
        const TOLERANCE_DEGREES: f64 = 2e-5;
        let (middle, mut points) = (degrees_at(DVec2::splat(0.5))?, [[[0.0; 2]; POINTS]; POINTS]);
        let unwrapped = |shares: DVec2| Some(nearest_turn(degrees_at(shares)?, middle.x));
        for (n, point) in points.as_flattened_mut().iter_mut().enumerate() {
            let shares = dvec2((n % POINTS) as f64, (n / POINTS) as f64) / (POINTS - 1) as f64;
            // Nine decimals survive a round trip through JSON.
            *point = ((unwrapped(shares)? * 1e9).round() / 1e9).into();
        }
        let (fitted, probe) = (Self(points), DVec2::splat(0.1));
        (fitted.unwrapped(probe).distance(unwrapped(probe)?) < TOLERANCE_DEGREES).then_some(fitted)
    }

    fn unwrapped(&self, shares: DVec2) -> DVec2 {
        let across = weights(shares.x);
        let row = |row: &[[f64; 2]; POINTS]| -> DVec2 {
            row.iter().zip(across).map(|(point, weight)| DVec2::from(*point) * weight).sum()
        };
        self.0.iter().zip(weights(shares.y)).map(|(points, weight)| row(points) * weight).sum()
    }

    pub(super) fn degrees_at(&self, shares: DVec2) -> DVec2 {
        nearest_turn(self.unwrapped(shares), 0.0)
    }

    /// The inverse of [`degrees_at`](Self::degrees_at), by Newton's method. It is only roughly right
    /// for a place that is further off the landscape than its own width.
    pub(super) fn shares_at(&self, degrees: DVec2) -> DVec2 {
        const ROUNDS: usize = 6;
        const STEP: f64 = 1e-3;
        let middle = DVec2::splat(0.5);
        let wanted = nearest_turn(degrees, self.unwrapped(middle).x);
        let mut shares = middle;
        for _ in 0..ROUNDS {
            let here = self.unwrapped(shares);
            let [across, down] =
                DVec2::AXES.map(|axis| (self.unwrapped(shares + axis * STEP) - here) / STEP);
            let step = DMat2::from_cols(across, down).inverse() * (wanted - here);
            shares += step;
            if step.length() < 1e-9 || shares.distance(middle) > 2.0 {
                break;
            }
        }
        shares
    }

    pub fn bounds(&self) -> DegreeBounds {
        let points = self.0.as_flattened().iter().map(|point| DVec2::from(*point));
        points.fold(DegreeBounds::EMPTY, DegreeBounds::including)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curved_grid_across_the_date_line_converts_both_ways() {
        let curved = |shares: DVec2| {
            let turned = DVec2::from_angle(0.3).rotate(shares - 0.5);
            Some(nearest_turn(
                dvec2(179.9 + turned.x * (1.0 + 0.02 * turned.y), -17.0 - turned.y),
                0.0,
            ))
        };
        let fitted = Georeference::fit(curved).unwrap();
        for shares in [dvec2(0.03, 0.9), dvec2(0.97, 0.4), dvec2(1.1, -0.05)] {
            let degrees = curved(shares).unwrap();
            assert!(fitted.degrees_at(shares).distance(degrees) < 1e-8);
            assert!(fitted.shares_at(degrees).distance(shares) < 1e-8);
        }
        assert!(fitted.shares_at(dvec2(10.0, 50.0)).length() > 2.0);
    }
}
