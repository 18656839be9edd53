//! Tests of how a level's entries become chunks.

use std::collections::BTreeMap;

use bevy::math::{DVec2, Vec2, Vec3Swizzles, dvec2};
use proptest::prelude::*;
use strum::VariantArray;

use super::*;
use crate::files::toml_file::Within;
use crate::fire::{Cell, MaterialId};
use crate::rng::{HashRng, Stream};
use crate::world::map::{cell_at, place_of};
use crate::world::{Chunk, ChunkKey, Cover, HOME, QUADS, ThingKind, chunks_around};

#[derive(Clone, Default)]
struct Level {
    strokes: [Vec<Stroke>; 4],
    layouts: Vec<Layout>,
    placements: Vec<Placement>,
}

impl Level {
    fn blueprint(&self, seed: u64) -> Blueprint {
        let blueprint = self.unchecked(seed);
        assert_eq!(blueprint.error, None);
        blueprint
    }

    fn unchecked(&self, seed: u64) -> Blueprint {
        Blueprint::new(BlueprintSource {
            spread: Default::default(),
            seed,
            has_home: false,
            landscape: None,
            catalogue: Catalogue::bundled(),
            groups: &[],
            filters: &[],
            kinds: &BTreeMap::new(),
            models: &Default::default(),
            strokes: self.strokes.each_ref().map(Vec::as_slice),
            layouts: &self.layouts,
            placements: &self.placements,
        })
    }

    /// Something of any sort, within 60 m of `near`.
    fn add_random(&mut self, rng: &mut HashRng, near: DVec2) {
        let mut point = || near + dvec2(rng.unit_f64(), rng.unit_f64()) * 120.0 - 60.0;
        let (at, line) = (point(), [point(), point(), point()]);
        let mut stroke =
            Stroke::new(line.into_iter().take(rng.range(1..4) as usize), rng.range(1..60) as f64);
        let kind = rng.below(8) as usize;
        match kind {
            0 => stroke.raise = Some(Within(rng.range(-20..20) as f64)),
            1 => stroke.cover = Some(Cover::VARIANTS[rng.below(8) as usize]),
            2 | 3 => {}
            _ => {
                let (facing, scale) = (
                    Some(Within(rng.unit_f64() * 360.0)),
                    Some(Within(0.5 + 4.0 * rng.unit_f64())),
                );
                let kind = ["house", "barn", "wall", "safe-ground"][kind - 4];
                return self.placements.push(Placement {
                    facing,
                    scale,
                    ..Placement::new(kind, at)
                });
            }
        }
        self.strokes[kind].push(stroke);
    }
}

/// Open country, away from the home village.
const WILD: DVec2 = dvec2(230.0, 250.0);

fn key_at(at: DVec2) -> ChunkKey {
    ChunkKey::locate(cell_at(at)).0
}

proptest! {
    #![proptest_config(crate::seeded(24))]
    #[test]
    fn chunks_meet_and_an_edit_changes_only_those_whose_revision_changes(seed: u64, is_far: bool) {
        let (mut rng, mut level) = (HashRng::new(seed, Stream::default()), Level::default());
        let near = if is_far { dvec2(7e12, -7e12) } else { WILD };
        (0..12).for_each(|_| level.add_random(&mut rng, near));
        let before = level.blueprint(seed);
        level.add_random(&mut rng, near);
        let after = level.blueprint(seed);
        let chunks: BTreeMap<ChunkKey, Chunk> = chunks_around(key_at(near), 4).map(|key| (key, after.chunk(key))).collect();
        for key in chunks_around(key_at(near), 3) {
            let [own, east, south] = [(0, 0), (1, 0), (0, 1)].map(|(x, z)| &chunks[&ChunkKey { x: key.x + x, z: key.z + z }]);
            prop_assert_eq!(own.heights[QUADS], south.heights[0]);
            prop_assert_eq!(own.heights.map(|row| row[QUADS]), east.heights.map(|row| row[0]));
            prop_assert!(before.revision(key) != after.revision(key) || before.chunk(key) == *own);
            prop_assert!(own.blocked().into_iter().enumerate().all(|(cell, is)| is == own.is_blocked(cell)));
        }
    }
}

#[test]
fn splitting_a_stroke_changes_the_revision_where_its_parts_now_add_up() {
    let [a, b, c] = [-10.0, 0.0, 10.0].map(|x| WILD + dvec2(x, 0.0));
    let raise = |points: &[DVec2]| Stroke {
        raise: Some(Within(5.0)),
        ..Stroke::new(points.iter().copied(), 20.0)
    };
    let [whole, split] =
        [vec![raise(&[a, b, c])], vec![raise(&[a, b]), raise(&[b, c])]].map(|hills| {
            Level { strokes: [hills, vec![], vec![], vec![]], ..Level::default() }.blueprint(1)
        });
    let key = key_at(b);
    assert!(whole.chunk(key) != split.chunk(key) && whole.revision(key) != split.revision(key));
}

#[test]
fn the_first_large_thing_over_the_limit_is_the_one_refused() {
    let wall = Placement { scale: Some(Within(10.0)), ..Placement::new("wall", WILD) };
    let error = |walls: usize| {
        let mut placements = vec![wall.clone(); walls];
        placements.push(Placement::new("house", WILD));
        Level { placements, ..Level::default() }.unchecked(1).error
    };
    assert_eq!(error(32), None);
    let LevelError { path, cause } = error(33).unwrap();
    assert!(path == ["place", "32"] && cause.contains("32 things over 32 m"), "{path:?} {cause}");
}

#[test]
fn a_house_on_the_corner_of_four_chunks_burns_blocks_and_stands_level_on_all() {
    let corner = place_of(key_at(WILD).cell(0));
    let house = Placement {
        facing: Some(Within(30.0)),
        scale: Some(Within(2.0)),
        ..Placement::new("house", corner)
    };
    let hill = Stroke { raise: Some(Within(30.0)), ..Stroke::new([corner + 25.0], 120.0) };
    let level = Level {
        placements: vec![house],
        strokes: [vec![hill], vec![], vec![], vec![]],
        ..Level::default()
    };
    let (blueprint, mut cells, mut heights) = (level.blueprint(1), 0usize, Vec::new());
    for (key, chunk) in chunks_around(key_at(WILD), 1).map(|key| (key, blueprint.chunk(key))) {
        let thatched = chunk
            .materials()
            .into_iter()
            .enumerate()
            .filter(|(_, material)| *material == MaterialId::THATCH);
        for (cell, _) in thatched {
            assert!(chunk.is_blocked(cell));
            heights.push(chunk.height(
                (place_of(key.cell(cell)) - place_of(key.cell(0))).as_vec2() + Vec2::splat(0.5),
            ));
            cells += 1;
        }
    }
    heights.sort_by(f32::total_cmp);
    assert!(
        cells.abs_diff(170) < 8 && heights[cells - 1] - heights[0] < 0.2,
        "{cells} {heights:?}"
    );
    assert!(blueprint.height(corner + 6.0) - blueprint.height(corner - 6.0) > 5.0);
}

#[test]
fn without_the_home_village_its_meadow_is_flat_grass() {
    let (built, bare) = (Blueprint::generated(5), Level::default().blueprint(5));
    assert_eq!((built.houses().count(), bare.houses().count()), (96, 0));
    for key in HOME.chunks() {
        let chunk = bare.chunk(key);
        assert!(chunk.things.is_empty() && chunk.heights == built.chunk(key).heights);
        assert!(chunk.cover.as_flattened().iter().all(|cover| *cover == Cover::Grass));
    }
}

#[test]
fn paint_grows_and_clears_plants_only_where_it_lies() {
    let key = ChunkKey { x: 0, z: 0 };
    let paint = |cover, x: f64, width| Stroke {
        cover: Some(cover),
        ..Stroke::new([dvec2(x, -9.0), dvec2(x, 40.0)], width)
    };
    let chunk = |paint: Vec<Stroke>| {
        Level { strokes: [vec![], paint, vec![], vec![]], ..Level::default() }
            .blueprint(1)
            .chunk(key)
    };
    let wood = chunk(vec![paint(Cover::Forest, 16.0, 60.0)]);
    let halved = chunk(vec![paint(Cover::Forest, 16.0, 60.0), paint(Cover::Grass, 0.0, 32.0)]);
    let east: Vec<_> =
        wood.things.iter().copied().filter(|thing| thing.centre().x > 16.0).collect();
    assert!(wood.things.len() > 20 && east.len() < wood.things.len() && halved.things == east);
}

#[test]
fn layouts_follow_the_land_and_keep_their_buildings_apart() {
    let mut rises = [0.0; 2];
    for (seed, layout) in (0..12).flat_map(|seed| {
        [LayoutName::Street, LayoutName::Hamlet, LayoutName::Farms].map(|layout| (seed, layout))
    }) {
        let layouts = vec![Layout { layout, x: Within(WILD.x), z: Within(WILD.y) }];
        let blueprint = Level { layouts, ..Level::default() }.blueprint(seed);
        let houses: Vec<&Placed> = blueprint.houses().collect();
        assert!(
            houses.len() >= 9
                && blueprint.refuges().len() == 1
                && blueprint.all(ThingKind::Villager).count() >= 4
        );
        for (n, house) in houses.iter().enumerate() {
            assert!(
                houses[..n]
                    .iter()
                    .all(|other| (other.position() - house.position()).xz().length() > 8.0),
                "{seed} {layout:?}"
            );
        }
        let green = place_of(blueprint.refuges()[0].centre);
        let around = DVec2::AXES
            .into_iter()
            .flat_map(|axis| [axis, -axis])
            .map(|way| blueprint.height(green + way * 50.0));
        let rise = blueprint.height(green) - around.sum::<f64>() / 4.0;
        rises.get_mut(layout as usize).into_iter().for_each(|mean| *mean += rise / 12.0);
    }
    assert!(rises[0] < -0.7 && rises[1] > 0.7, "{rises:?}");
}

#[test]
fn a_pond_is_level_water_even_on_a_slope() {
    let slope = Stroke { raise: Some(Within(30.0)), ..Stroke::new([dvec2(50.0, 16.0)], 140.0) };
    let pond = Stroke::new([dvec2(16.0, 16.0)], 12.0);
    let chunk = Level { strokes: [vec![slope], vec![], vec![pond], vec![]], ..Level::default() }
        .blueprint(1)
        .chunk(ChunkKey::default());
    assert_eq!(chunk.cover_of(ChunkKey::locate(Cell::new(20, 16)).1), Cover::Water);
    assert!(
        chunk.heights[8][5] == chunk.heights[8][11]
            && chunk.heights[8][16] > chunk.heights[8][0] + 640
    );
}
