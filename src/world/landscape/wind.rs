//! How a landscape bends the wind at each place. It is worked out at the nodes of a lattice as they
//! are first wanted, kept with the landscape, and blended between them.

use bevy::math::{I64Vec2, i64vec2};

use super::sampler::Sampler;
use super::survey::Layer;
use crate::fire::{Cell, TerrainWind};
use crate::world::map::{metres_apart, place_of};

const NODE_METRES: i64 = 64;
/// Further than this from a node, heights come from the coarse layer. That keeps a session small,
/// since it stores each tile that is read.
const NEAR_METRES: f64 = 600.0;

impl Sampler<'_> {
    fn wind_at_node(&mut self, node: I64Vec2) -> TerrainWind {
        let landscape = self.landscape;
        landscape.cached_wind(node, || {
            let place = Cell::new(node.x * NODE_METRES, node.y * NODE_METRES);
            TerrainWind::at(place, |cell| {
                let layer = if metres_apart(cell, place) < NEAR_METRES {
                    Layer::Fine
                } else {
                    Layer::Coarse
                };
                self.bilinear_sample(layer, place_of(cell)).0 as f32
            })
        })
    }

    /// It goes by the survey's heights, and not by what a level has sculpted.
    pub fn terrain_wind(&mut self, place: Cell) -> TerrainWind {
        let (at, side) = (i64vec2(place.x, place.z), I64Vec2::splat(NODE_METRES));
        let (first, within) = (at.div_euclid(side), at.rem_euclid(side));
        let corners = [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE];
        let winds = match self.wind_square {
            Some((known, winds)) if known == first => winds,
            _ => corners.map(|corner| self.wind_at_node(first + corner)),
        };
        self.wind_square = Some((first, winds));
        let weights =
            corners.map(|corner| (side - (within - corner * side).abs()).element_product() as u16);
        TerrainWind::blend(winds.into_iter().zip(weights))
    }
}
