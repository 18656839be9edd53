//! Villages that follow the land. Each is only placements and strokes.

use std::f32::consts::TAU;

use bevy::math::{DVec2, Vec2, dvec2};

use super::block;
use super::entries::{Layout, LayoutName, Placement, Stroke, StrokeKind};
use crate::files::toml_file::Within;
use crate::rng::{HashRng, Stream};
use crate::world::map::{cell_at, place_of};
use crate::world::{ChunkKey, Cover, chunks_around};

/// A layout looks this far from its place for a valley's floor or a hill's top.
const SEARCH_METRES: f64 = 32.0;
const LOT_METRES: f64 = 12.0;
/// The length of a bundled wall or fence.
const PANEL_METRES: f64 = 4.0;

/// What a layout is made of.
#[derive(Default)]
pub struct Settlement {
    pub placements: Vec<Placement>,
    pub strokes: Vec<(StrokeKind, Stroke)>,
}

struct Planner<'a> {
    rng: HashRng,
    height: &'a dyn Fn(DVec2) -> f64,
    made: Settlement,
}

/// A share of a full turn from +x.
fn heading(turns: f32) -> DVec2 {
    Vec2::from_angle(turns * TAU).as_dvec2()
}

/// Quarters of a metre read well in a file.
fn tidy(at: DVec2) -> DVec2 {
    (at * 4.0).round() / 4.0
}

fn least<T>(all: impl Iterator<Item = T>, cost: impl Fn(&T) -> f64) -> T {
    let costed = all.map(|one| (cost(&one), one));
    costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is always a choice").1
}

impl Layout {
    pub(super) fn lay_out(&self, seed: u64, height: &dyn Fn(DVec2) -> f64) -> Settlement {
        let (at, cell) = (dvec2(self.x.0, self.z.0), cell_at(dvec2(self.x.0, self.z.0)));
        let rng = HashRng::new(seed, Stream::named("layouts").at(cell.x, cell.z));
        let mut planner = Planner { rng, height, made: Settlement::default() };
        match self.layout {
            LayoutName::Street => planner.street(at),
            LayoutName::Hamlet => planner.hamlet(at),
            LayoutName::Farms => planner.farms(at),
            LayoutName::Square => planner.square(seed, at),
        }
        planner.made
    }
}

impl Planner<'_> {
    fn put(&mut self, kind: &str, at: DVec2, front: DVec2) {
        self.made.placements.push(Placement::new(kind, tidy(at)).toward(front));
    }

    fn house(&mut self, at: DVec2, front: DVec2) {
        let kind = if self.rng.chance(3, 5) { "house" } else { "timber-house" };
        self.put(kind, at, front);
    }

    fn paint(&mut self, cover: Cover, points: &[DVec2], width: f64) {
        let stroke = Stroke::new(points.iter().copied().map(tidy), width);
        self.made.strokes.push(match cover {
            Cover::Road => (StrokeKind::Road, stroke),
            _ => (StrokeKind::Paint, Stroke { cover: Some(cover), ..stroke }),
        });
    }

    /// Safe ground, with a well beside it.
    fn green(&mut self, at: DVec2, side: DVec2) {
        self.paint(Cover::Cobbles, &[at], 16.0);
        self.put("safe-ground", at, DVec2::NEG_Y);
        self.put("well", at + side * 7.0, -side);
    }

    /// The lowest ground near a place, or with a `sign` of -1 the highest.
    fn extreme(&self, near: DVec2, sign: f64) -> DVec2 {
        let offsets = (0..81).map(|n| dvec2(f64::from(n % 9 - 4), f64::from(n / 9 - 4)) / 4.0);
        let within = offsets.filter(|offset| offset.length() <= 1.0);
        // On the flat it stays where it was asked to be.
        let cost = |offset: &DVec2| {
            sign * (self.height)(near + *offset * SEARCH_METRES) + 0.2 * offset.length()
        };
        near + least(within, cost) * SEARCH_METRES
    }

    /// A way that keeps to the lowest ground, without sharp bends.
    fn descend(&self, mut at: DVec2, mut turns: f32, steps: usize) -> Vec<DVec2> {
        let step = |_| {
            let bends = [0.0, -0.015, 0.015, -0.03, 0.03].into_iter();
            turns +=
                least(bends, |bend| (self.height)(at + heading(turns + bend) * 2.0 * LOT_METRES));
            at += heading(turns) * LOT_METRES;
            at
        };
        (0..steps).map(step).collect()
    }

    fn street(&mut self, near: DVec2) {
        const LOTS: usize = 6;
        let centre = self.extreme(near, 1.0);
        let ends = |turns: &f32| {
            [40.0, -40.0].map(|metres| (self.height)(centre + heading(*turns) * metres))
        };
        let turns = least((0..12u8).map(|n| f32::from(n) / 24.0), |turns| ends(turns).iter().sum());
        let mut way = self.descend(centre, turns + 0.5, LOTS);
        way.reverse();
        way.push(centre);
        way.extend(self.descend(centre, turns, LOTS));
        self.paint(Cover::Grass, &way, 36.0);
        self.paint(Cover::Road, &way, 4.0);
        self.green(centre, heading(turns).perp());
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
        let top = self.extreme(near, -1.0);
        let all_ways = (0..16u8).map(|n| f32::from(n) / 16.0);
        let gate = least(all_ways, |turns| (self.height)(top + heading(*turns) * 60.0));
        self.paint(Cover::Grass, &[top], 2.0 * WALL_METRES + 8.0);
        self.green(top, -heading(gate));
        let outside = top + heading(gate) * (WALL_METRES + 4.0);
        self.paint(
            Cover::Road,
            &[vec![top, outside], self.descend(outside, gate, 4)].concat(),
            4.0,
        );
        for n in 1..HOUSES {
            let turns = gate + f32::from(n) / f32::from(HOUSES);
            let back = f64::from(self.rng.between(19.0, 22.0));
            self.house(top + heading(turns) * back, -heading(turns));
            let kind = if n % 2 == 0 { "villager" } else { "lamp" };
            self.put(kind, top + heading(turns) * 12.0, -heading(turns));
        }
        // The wall has a gap at the gate, and three more.
        let panels = (f64::from(TAU) * WALL_METRES / PANEL_METRES / 4.0).ceil() as u8 * 4;
        for n in (0..panels)
            .filter(|n| !(n + 1).is_multiple_of(panels / 4) && !n.is_multiple_of(panels / 4))
        {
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
            self.farm(least(sites.into_iter(), relief), centre);
        }
        self.green(centre, heading(turned + 0.5 / f32::from(FARMS)));
    }

    fn farm(&mut self, yard: DVec2, green: DVec2) {
        let out = (yard - green).normalize();
        let side = out.perp();
        self.paint(Cover::Grass, &[yard], 44.0);
        self.paint(Cover::Wheat, &[-10.0, 10.0].map(|n| yard + out * 22.0 + side * n), 16.0);
        self.paint(Cover::Road, &[green, yard], 3.0);
        self.house(yard + side * 8.0, -side);
        self.put("barn", yard - side * 9.5, side);
        self.put("oak", yard + side * 9.0 - out * 11.0, out);
        self.put("lamp", yard + side * 3.0 + out * 4.0, out);
        self.put("villager", yard, -out);
        for panel in -3..=3 {
            self.put("fence", yard + out * 12.0 + side * f64::from(panel) * PANEL_METRES, out);
        }
    }

    /// It takes the chunk that holds `near` as its square, and levels the ground for all nine.
    fn square(&mut self, seed: u64, near: DVec2) {
        let square = ChunkKey::locate(cell_at(near)).0;
        let centre = place_of(square.cell(0)) + 16.0;
        let level = Some(Within((self.height)(centre).round()));
        self.made
            .strokes
            .push((StrokeKind::Sculpt, Stroke { level, ..Stroke::new([centre], 280.0) }));
        self.paint(Cover::Grass, &[centre], 150.0);
        for (lane, along) in
            [-16.0, 16.0].into_iter().flat_map(|lane| DVec2::AXES.map(|along| (lane, along)))
        {
            self.paint(
                Cover::Road,
                &[-46.0, 46.0].map(|end| centre + along * end + along.perp() * lane),
                4.0,
            );
        }
        for row in [-12.0, -4.0, 4.0, 12.0] {
            self.paint(Cover::Cobbles, &[-12.0, 12.0].map(|end| centre + dvec2(end, row)), 10.0);
        }
        let blocks =
            chunks_around(square, 1).flat_map(|key| block::placements(seed, key, key == square));
        self.made.placements.extend(blocks);
        self.put("safe-ground", centre + DVec2::Y * 4.0, DVec2::NEG_Y);
    }
}
