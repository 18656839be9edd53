//! Lays out a village to suit the land, for a level's `[[village]]` entry.
//!
//! A street follows the floor of a valley, a hamlet rings the top of a hill, farms take the
//! flattest sites, and a square flattens its own ground. Each compares the ground's height at a few
//! dozen candidate positions, and keeps the best. The result is only ordinary placements and
//! strokes, so the editor can break a village into parts. Angles here are in turns, where 1 is a
//! full circle.

use std::f32::consts::TAU;

use bevy::math::{DVec2, Vec2, dvec2};

use super::entries::{Layout, LayoutName, Placement, Stroke, StrokeKind};
use super::village_blocks;
use crate::files::toml_file::Within;
use crate::rng::{HashRng, Stream};
use crate::world::coordinates::chunk_under;
use crate::world::map::{cell_at, place_of};
use crate::world::{Cover, chunks_around};

/// How far a layout may move from its given position, to a valley's floor or a hill's top.
const SEARCH_METRES: f64 = 32.0;
/// The distance between houses along a street.
const LOT_METRES: f64 = 12.0;
/// The length of one piece of the game's own wall or fence.
const PANEL_METRES: f64 = 4.0;

/// The placements and strokes that a layout expands into.
#[derive(Default)]
pub struct VillagePlan {
    pub placements: Vec<Placement>,
    pub strokes: Vec<(StrokeKind, Stroke)>,
}

struct Planner<'a> {
    rng: HashRng,
    height: &'a dyn Fn(DVec2) -> f64,
    plan: VillagePlan,
}

/// The direction at an angle from +x.
fn heading(turns: f32) -> DVec2 {
    Vec2::from_angle(turns * TAU).as_dvec2()
}

/// Rounds to quarters of a metre, which read well in a file.
fn snap(at: DVec2) -> DVec2 {
    (at * 4.0).round() / 4.0
}

/// The first candidate with the lowest cost.
fn cheapest<T>(all: impl Iterator<Item = T>, cost: impl Fn(&T) -> f64) -> T {
    let costed = all.map(|one| (cost(&one), one));
    costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is always a choice").1
}

impl Layout {
    pub(super) fn lay_out(&self, seed: u64, height: &dyn Fn(DVec2) -> f64) -> VillagePlan {
        let at = dvec2(self.x.0, self.z.0);
        let cell = cell_at(at);
        let rng = HashRng::new(seed, Stream::named("layouts").at(cell.x, cell.z));
        let mut planner = Planner { rng, height, plan: VillagePlan::default() };
        match self.layout {
            LayoutName::Street => planner.street(at),
            LayoutName::Hamlet => planner.hamlet(at),
            LayoutName::Farms => planner.farms(at),
            LayoutName::Square => planner.square(seed, at),
        }
        planner.plan
    }
}

impl Planner<'_> {
    fn put(&mut self, kind: &str, at: DVec2, front: DVec2) {
        self.plan.placements.push(Placement::new(kind, snap(at)).toward(front));
    }

    fn house(&mut self, at: DVec2, front: DVec2) {
        let kind = if self.rng.chance(3, 5) { "house" } else { "timber-house" };
        self.put(kind, at, front);
    }

    fn paint(&mut self, cover: Cover, points: &[DVec2], width: f64) {
        let stroke = Stroke::new(points.iter().copied().map(snap), width);
        self.plan.strokes.push(match cover {
            Cover::Road => (StrokeKind::Road, stroke),
            _ => (StrokeKind::Paint, Stroke { cover: Some(cover), ..stroke }),
        });
    }

    /// Places the village's safe ground, with a well on one side of it.
    fn commons(&mut self, at: DVec2, side: DVec2) {
        self.paint(Cover::Cobbles, &[at], 16.0);
        self.put("safe-ground", at, DVec2::NEG_Y);
        self.put("well", at + side * 7.0, -side);
    }

    /// Finds the lowest ground near a point, or with a `sign` of -1 the highest.
    fn lowest_near(&self, near: DVec2, sign: f64) -> DVec2 {
        let offsets = (0..81).map(|n| dvec2(f64::from(n % 9 - 4), f64::from(n / 9 - 4)) / 4.0);
        let within = offsets.filter(|offset| offset.length() <= 1.0);
        // A small cost for distance keeps it where it is on flat ground.
        let cost = |offset: &DVec2| {
            sign * (self.height)(near + *offset * SEARCH_METRES) + 0.2 * offset.length()
        };
        near + cheapest(within, cost) * SEARCH_METRES
    }

    /// Walks `steps` lots from `at`, bending gently toward the lowest ground ahead.
    fn valley_path(&self, mut at: DVec2, mut turns: f32, steps: usize) -> Vec<DVec2> {
        let step = |_| {
            let bends = [0.0, -0.015, 0.015, -0.03, 0.03].into_iter();
            turns += cheapest(bends, |bend| {
                (self.height)(at + heading(turns + bend) * 2.0 * LOT_METRES)
            });
            at += heading(turns) * LOT_METRES;
            at
        };
        (0..steps).map(step).collect()
    }

    fn street(&mut self, near: DVec2) {
        const LOTS: usize = 6;
        let centre = self.lowest_near(near, 1.0);
        let ends = |turns: &f32| {
            [40.0, -40.0].map(|metres| (self.height)(centre + heading(*turns) * metres))
        };
        let turns =
            cheapest((0..12u8).map(|n| f32::from(n) / 24.0), |turns| ends(turns).iter().sum());
        let mut way = self.valley_path(centre, turns + 0.5, LOTS);
        way.reverse();
        way.push(centre);
        way.extend(self.valley_path(centre, turns, LOTS));
        self.paint(Cover::Grass, &way, 36.0);
        self.paint(Cover::Road, &way, 4.0);
        self.commons(centre, heading(turns).perp());
        for (lot, three) in (1..).zip(way.windows(3)).filter(|(lot, _)| *lot != LOTS) {
            let (along, at) = ((three[2] - three[0]).normalize(), three[1]);
            for side in [along.perp(), -along.perp()] {
                let back = f64::from(self.rng.between(7.5, 9.5));
                match self.rng.below(8) {
                    0 => self.put("oak", at + side * back, side),
                    _ => self.house(at + side * back, -side),
                }
            }
            let kind = if lot % 2 == 0 { "lamp" } else { "villager" };
            self.put(kind, at + along * 6.0 + along.perp() * 2.5, -along.perp());
        }
    }

    fn hamlet(&mut self, near: DVec2) {
        const HOUSES: u8 = 10;
        const WALL_METRES: f64 = 30.0;
        let top = self.lowest_near(near, -1.0);
        let all_ways = (0..16u8).map(|n| f32::from(n) / 16.0);
        let gate = cheapest(all_ways, |turns| (self.height)(top + heading(*turns) * 60.0));
        self.paint(Cover::Grass, &[top], 2.0 * WALL_METRES + 8.0);
        self.commons(top, -heading(gate));
        let outside = top + heading(gate) * (WALL_METRES + 4.0);
        let road = [vec![top, outside], self.valley_path(outside, gate, 4)].concat();
        self.paint(Cover::Road, &road, 4.0);
        for n in 1..HOUSES {
            let turns = gate + f32::from(n) / f32::from(HOUSES);
            let back = f64::from(self.rng.between(19.0, 22.0));
            self.house(top + heading(turns) * back, -heading(turns));
            let kind = if n % 2 == 0 { "villager" } else { "lamp" };
            self.put(kind, top + heading(turns) * 12.0, -heading(turns));
        }
        // The wall has a gap at the gate, and three more.
        let panels = (f64::from(TAU) * WALL_METRES / PANEL_METRES / 4.0).ceil() as u8 * 4;
        let is_gap = |n: u8| n.is_multiple_of(panels / 4) || (n + 1).is_multiple_of(panels / 4);
        for n in (0..panels).filter(|n| !is_gap(*n)) {
            let outward = heading(gate + (f32::from(n) + 0.5) / f32::from(panels));
            self.put("wall", top + outward * WALL_METRES, outward);
        }
    }

    fn farms(&mut self, centre: DVec2) {
        const FARMS: u8 = 5;
        let turned = self.rng.unit_f32();
        for n in 0..FARMS {
            let mut site = |_| {
                let turns =
                    turned + (f32::from(n) + self.rng.between(-0.2, 0.2)) / f32::from(FARMS);
                centre + heading(turns) * f64::from(self.rng.between(55.0, 90.0))
            };
            let sites: Vec<DVec2> = (0..12).map(&mut site).collect();
            let relief = |site: &DVec2| {
                let rise =
                    |turns| (self.height)(*site + heading(turns) * 12.0) - (self.height)(*site);
                [0.0, 0.25, 0.5, 0.75].map(|turns| rise(turns).abs()).iter().sum()
            };
            self.farm(cheapest(sites.into_iter(), relief), centre);
        }
        self.commons(centre, heading(turned + 0.5 / f32::from(FARMS)));
    }

    fn farm(&mut self, yard: DVec2, commons: DVec2) {
        let out = (yard - commons).normalize();
        let side = out.perp();
        self.paint(Cover::Grass, &[yard], 44.0);
        self.paint(Cover::Wheat, &[-10.0, 10.0].map(|n| yard + out * 22.0 + side * n), 16.0);
        self.paint(Cover::Road, &[commons, yard], 3.0);
        self.house(yard + side * 8.0, -side);
        self.put("barn", yard - side * 9.5, side);
        self.put("oak", yard + side * 9.0 - out * 11.0, out);
        self.put("lamp", yard + side * 3.0 + out * 4.0, out);
        self.put("villager", yard, -out);
        for panel in -3..=3 {
            self.put("fence", yard + out * 12.0 + side * f64::from(panel) * PANEL_METRES, out);
        }
    }

    /// Takes the chunk that holds `near` as the square, and flattens all nine chunks.
    fn square(&mut self, seed: u64, near: DVec2) {
        let square = chunk_under(near);
        let centre = place_of(square.cell(0)) + 16.0;
        let level = Some(Within((self.height)(centre).round()));
        let flat = Stroke { level, ..Stroke::new([centre], 280.0) };
        self.plan.strokes.push((StrokeKind::Sculpt, flat));
        self.paint(Cover::Grass, &[centre], 150.0);
        for lane in [-16.0, 16.0] {
            for along in DVec2::AXES {
                let ends = [-46.0, 46.0].map(|end| centre + along * end + along.perp() * lane);
                self.paint(Cover::Road, &ends, 4.0);
            }
        }
        for row in [-12.0, -4.0, 4.0, 12.0] {
            self.paint(Cover::Cobbles, &[-12.0, 12.0].map(|end| centre + dvec2(end, row)), 10.0);
        }
        for key in chunks_around(square, 1) {
            self.plan.placements.extend(village_blocks::placements(seed, key, key == square));
        }
        self.put("safe-ground", centre + DVec2::Y * 4.0, DVec2::NEG_Y);
    }
}
