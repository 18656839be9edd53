//! Interpolates the fire's arrival time at each metre of a coarse tile from the nearby coarse cells.
//!
//! Someone who stands by a coarse fire should see a smooth front, but their being there must not
//! change it. So the metres take no part in the spread. Each lies in a square whose corners are the
//! middles of four coarse cells, and gets the bilinear blend of the times at which those burnt or
//! are due to. A corner with no time, such as one in a lake, is given one by extrapolating from its
//! neighbours. Beside a fine tile, the blend starts from the cells on that tile's border.

use bevy::math::{IVec2, ivec2};

use super::arrival::{NEVER, Time, time_after};
use super::front::Spread;
use super::grid::Node;
use super::page::PageKey;
use super::stencil::SIDES;
use crate::fire::behaviour::{LocalFire, Rates, WildGround};
use crate::fire::{COARSE_METRES, Cell, Flames, TILE_SIDE, TileKey};

/// The metres from the middle of one coarse cell to the next.
const STEP: i32 = COARSE_METRES as i32;
const SIDE: i32 = TILE_SIDE as i32;
/// The squares along one side of a tile. The first and the last are half on its neighbours.
const SQUARES: usize = 3;
/// Opposite corners have numbers that add up to three.
const CORNERS: [IVec2; 4] = [ivec2(0, 0), ivec2(1, 0), ivec2(0, 1), ivec2(1, 1)];
/// A metre follows only a corner that is this near. A barrier in coarse ground is wider, so fire
/// never shows on its far side.
const REACH_METRES: i32 = 15;

/// A square, as the metres that are nearest to one of its corners see it.
#[derive(Clone, Copy)]
struct Square {
    times: [Time; 4],
    ground: WildGround,
}

/// The times of arrival round one coarse tile, from which those of its metres are blended.
pub(crate) struct Interpolation {
    /// Each square, in rows, as it is seen from each of its corners that has a time.
    squares: [[Option<Square>; 4]; SQUARES * SQUARES],
    /// For each side with a fine tile on it, when each cell along that border burnt.
    borders: [Option<[Time; TILE_SIDE]>; 4],
}

/// The metres from a tile's corner to the cell just outside one side, at a place along that side.
fn on_border(side: IVec2, at: IVec2) -> IVec2 {
    IVec2::select(side.cmpeq(IVec2::ZERO), at, side.max(IVec2::ZERO) * (SIDE + 1) - 1)
}

impl Spread {
    /// The coarse cell with this middle, if fire has been there or is due.
    fn timed_node(&mut self, middle: Cell) -> Option<Node> {
        let node = self.grid.coarse_node(middle);
        (!self.grid.is_refined(node) && self.grid.time(node) != NEVER).then_some(node)
    }

    /// When fire would reach the next middle, if the ground went on as it is at `from`.
    fn extrapolate(&mut self, from: Node, toward: IVec2) -> Time {
        let (time, middle) = (self.grid.time(from), self.grid.cell(from));
        let Some(pace) = self.pace(from) else { return NEVER };
        let direct = time_after(time, pace.time(toward) * COARSE_METRES, 1);
        // A front that runs along a shore reaches it sooner than fire from `from` alone would.
        let behind =
            self.timed_node(middle.shifted(-toward * STEP)).map(|node| self.grid.time(node));
        behind.map_or(direct, |behind| time.saturating_add(time.saturating_sub(behind)).min(direct))
    }

    /// Fills in the times of a square's corners, for the metres that are nearest to one of them.
    fn square(&mut self, mut corners: [Option<Node>; 4], nearest: usize) -> Option<Square> {
        let ground = *self.grid.ground(corners[nearest]?);
        // With no time on either side, the far corner may be across a river.
        if corners[nearest ^ 1].is_none() && corners[nearest ^ 2].is_none() {
            corners[nearest ^ 3] = None;
        }
        let times = std::array::from_fn(|corner| match corners[corner] {
            Some(node) => self.grid.time(node),
            None => (0..4)
                .filter_map(|from| Some((corners[from]?, CORNERS[corner] - CORNERS[from])))
                .map(|(from, toward)| self.extrapolate(from, toward))
                .fold(NEVER, Time::min),
        });
        Some(Square { times, ground })
    }

    /// When each cell just outside one side of a tile burnt. It is `None` unless the tile on that
    /// side is fine, and fire has reached its border.
    fn border(&mut self, tile: TileKey, side: IVec2) -> Option<[Time; TILE_SIDE]> {
        let locate = |n: usize| {
            TileKey::locate(tile.cell(0).shifted(on_border(side, IVec2::splat(n as i32))))
        };
        let page = self.grid.page(PageKey::Fine(locate(0).0))?;
        let times = std::array::from_fn(|n| page.arrival(locate(n).1).unwrap_or(NEVER));
        (times != [NEVER; TILE_SIDE]).then_some(times)
    }

    /// Collects the times round a coarse tile. It is `None` if no part of the tile can have burnt.
    pub fn interpolate(&mut self, tile: TileKey) -> Option<Interpolation> {
        let at = |n: usize, columns: usize| ivec2((n % columns) as i32, (n / columns) as i32);
        let middles: [Option<Node>; (SQUARES + 1).pow(2)] = std::array::from_fn(|n| {
            self.timed_node(tile.cell(0).shifted(at(n, SQUARES + 1) * STEP - STEP / 2))
        });
        middles.iter().flatten().next()?;
        let borders = std::array::from_fn(|side| self.border(tile, SIDES[side]));
        let has_burnt = middles.iter().flatten().any(|node| self.grid.is_burnt(*node));
        (has_burnt || borders.iter().any(Option::is_some)).then(|| {
            let squares = std::array::from_fn(|n| {
                let corners = CORNERS.map(|corner| {
                    let middle = (at(n, SQUARES) + corner).as_usizevec2();
                    middles[middle.y * (SQUARES + 1) + middle.x]
                });
                std::array::from_fn(|nearest| self.square(corners, nearest))
            });
            Interpolation { squares, borders }
        })
    }
}

impl Interpolation {
    /// The square of a place, and the place within it.
    fn square_at(&self, at: IVec2) -> Option<(&Square, IVec2)> {
        let (index, within) = (((at + STEP / 2) / STEP).as_usizevec2(), (at + STEP / 2) % STEP);
        let views = self.squares[index.y * SQUARES + index.x].iter().zip(CORNERS);
        views
            .filter_map(|(square, corner)| {
                Some((within.distance_squared(corner * STEP), square.as_ref()?))
            })
            .filter(|(distance, _)| *distance <= REACH_METRES.pow(2))
            .min_by_key(|(distance, _)| *distance)
            .map(|(_, square)| (square, within))
    }

    /// The bilinear blend of the times at the corners round a place.
    fn blend(&self, at: IVec2) -> Time {
        let Some((square, within)) = self.square_at(at) else { return NEVER };
        let mut sum = 0;
        for (time, corner) in square.times.into_iter().zip(CORNERS) {
            let weight = (STEP - (within - corner * STEP).abs()).element_product() as u64;
            if time == NEVER && weight > 0 {
                return NEVER;
            }
            sum += u64::from(time) * weight;
        }
        (sum / STEP.pow(2) as u64) as Time
    }

    /// When fire reaches a cell, given in metres from the tile's corner. It may be just outside.
    pub fn time(&self, at: IVec2) -> Time {
        let from_border = |(times, side): (&Option<[Time; TILE_SIDE]>, IVec2)| {
            let start = *times.as_ref()?.get(at.dot(side.perp().abs()) as usize)?;
            let middles = IVec2::splat(SIDE / 2) + side * STEP / 2;
            let depth = |place: IVec2| (on_border(side, at) - place).dot(side);
            let (near, far) = (depth(at), depth(middles));
            let end = (near < far && start != NEVER)
                .then(|| self.blend(at - side * (far - near)))
                .filter(|end| (start..NEVER).contains(end))?;
            Some(start + (u64::from(end - start) * near as u64 / far as u64) as Time)
        };
        self.borders.iter().zip(SIDES).filter_map(from_border).fold(self.blend(at), Time::min)
    }

    /// The flames with which the front passes a cell.
    pub fn flames(&self, rates: &Rates, at: IVec2) -> Flames {
        let Some((Square { times, ground }, _)) = self.square_at(at) else {
            return Flames::default();
        };
        let [a, b, c, d] = times.map(i64::from);
        let rise = bevy::math::i64vec2(b + d - a - c, c + d - a - b);
        let normal = rise * 64 / rise.abs().max_element().max(1);
        let fire = LocalFire::new(rates, *ground);
        fire.map_or_else(Flames::default, |fire| fire.flames_facing(rates, normal.as_ivec2()))
    }
}
