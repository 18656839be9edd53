//! When fire reaches each metre of a coarse tile, worked out from the coarse cells round it.
//!
//! Someone who stands by a coarse fire should see a smooth front, but their being there must not
//! change it. So the metres take no part in the spread. Each lies in a square whose corners are the
//! middles of four coarse cells, and gets the bilinear blend of the times at which those burnt or
//! are due to. A corner with no time, such as one in a lake, is given one by carrying on from its
//! neighbours. Beside a fine tile, the blend starts from the cells on that tile's border.

use bevy::math::{IVec2, ivec2};

use super::conditions::Rates;
use super::fan::NEIGHBOURS;
use super::front::{Spread, later, shifted};
use super::grid::{COARSE_METRES, NEVER, PageKey, Site, Time};
use super::pace::{self, Plot};
use crate::fire::{Cell, TILE_SIDE, TileKey};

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
    plot: Plot,
}

pub(super) struct Interpolation {
    /// For each square, in rows, and each of its corners that has a time.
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
    fn timed(&mut self, middle: Cell) -> Option<Site> {
        let site = self.grid.coarse_site(middle);
        (!self.grid.is_refined(site) && self.grid.time(site) != NEVER).then_some(site)
    }

    /// When fire would reach the next middle, if the ground went on as it is at `from`.
    fn carried_on(&mut self, from: Site, toward: IVec2) -> Time {
        let (time, middle) = (self.grid.time(from), self.grid.cell(from));
        let Some(pace) = self.pace(from) else { return NEVER };
        let direct = later(time, pace.time(toward) * COARSE_METRES, 1);
        // A front that runs along a shore reaches it sooner than fire from `from` alone would.
        let behind = self.timed(shifted(middle, -toward * STEP)).map(|site| self.grid.time(site));
        behind.map_or(direct, |behind| time.saturating_add(time.saturating_sub(behind)).min(direct))
    }

    fn square(&mut self, mut corners: [Option<Site>; 4], nearest: usize) -> Option<Square> {
        let plot = self.grid.plot(corners[nearest]?);
        // With no time on either side, the far corner may be across a river.
        if corners[nearest ^ 1].is_none() && corners[nearest ^ 2].is_none() {
            corners[nearest ^ 3] = None;
        }
        let times = std::array::from_fn(|corner| match corners[corner] {
            Some(site) => self.grid.time(site),
            None => (0..4)
                .filter_map(|from| Some((corners[from]?, CORNERS[corner] - CORNERS[from])))
                .map(|(from, toward)| self.carried_on(from, toward))
                .fold(NEVER, Time::min),
        });
        Some(Square { times, plot })
    }

    /// It is `None` unless the tile on that side is fine, and fire has reached its border.
    fn border(&mut self, tile: TileKey, side: IVec2) -> Option<[Time; TILE_SIDE]> {
        let locate = |n: usize| {
            TileKey::locate(shifted(tile.cell(0), on_border(side, IVec2::splat(n as i32))))
        };
        let page = self.grid.page(PageKey::Fine(locate(0).0))?;
        let times = std::array::from_fn(|n| page.arrival(locate(n).1).unwrap_or(NEVER));
        (times != [NEVER; TILE_SIDE]).then_some(times)
    }

    /// It is `None` if nothing has burnt near enough for any of the tile to have.
    pub fn interpolate(&mut self, tile: TileKey) -> Option<Interpolation> {
        let at = |n: usize, columns: usize| ivec2((n % columns) as i32, (n / columns) as i32);
        let middles: [Option<Site>; (SQUARES + 1).pow(2)] = std::array::from_fn(|n| {
            self.timed(shifted(tile.cell(0), at(n, SQUARES + 1) * STEP - STEP / 2))
        });
        middles.iter().flatten().next()?;
        let borders = std::array::from_fn(|side| self.border(tile, NEIGHBOURS[side]));
        let has_burnt = middles.iter().flatten().any(|site| self.grid.is_burnt(*site));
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
        let seen = self.squares[index.y * SQUARES + index.x].iter().zip(CORNERS);
        seen.filter_map(|(square, corner)| {
            Some((within.distance_squared(corner * STEP), square.as_ref()?))
        })
        .filter(|(distance, _)| *distance <= REACH_METRES.pow(2))
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, square)| (square, within))
    }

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
        self.borders.iter().zip(NEIGHBOURS).filter_map(from_border).fold(self.blend(at), Time::min)
    }

    /// The length of the flames with which the front passes a cell, in centimetres.
    pub fn flame(&self, rates: &Rates, at: IVec2) -> u16 {
        let Some((Square { times, plot }, _)) = self.square_at(at) else { return 0 };
        let [a, b, c, d] = times.map(i64::from);
        let rise = bevy::math::i64vec2(b + d - a - c, c + d - a - b);
        let normal = rise * 64 / rise.abs().max_element().max(1);
        pace::flame_facing(rates, *plot, normal.as_ivec2())
    }
}
