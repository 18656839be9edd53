//! Tests of collapsing houses, and of felling with the axe.

use super::*;

#[test]
fn a_roof_sags_and_falls_in_and_then_the_walls_topple_alight_and_come_to_rest() {
    let all = frames(
        &format!("place = [{BURNING_HOUSE}]\n{}", ITS_FIRE.replace("road = ", "# ")),
        "travel 40 -14\nwait 75",
    );
    let start = all.iter().position(|frame| frame.houses.standing == 0).unwrap();
    let pieces = |tick: usize| of_kind(&all[tick], PIECE);
    let mean_height = |tick: usize, range: std::ops::Range<usize>| {
        pieces(tick)[range].iter().map(|piece| metres(piece.position).y - 2.0).sum::<f32>() / 4.0
    };
    let [roofs, walls] = [0..4, 4..8]
        .map(|range| [0, 60, 200, 900].map(|ticks| mean_height(start + ticks, range.clone())));
    assert!(pieces(start).len() == 8 && pieces(start + 400).iter().all(Actor::is_alight));
    assert!(
        roofs[1] < roofs[0] - 0.1
            && roofs[1] > 3.5
            && roofs[2] < 2.5
            && walls[1] == walls[0]
            && walls[3] < 0.9,
        "{roofs:?} {walls:?}"
    );
    assert!(pieces(start + 900)[4..].iter().all(|wall| {
        (3.0..9.0).contains(&metres(wall.position).xz().distance(Vec2::splat(-14.0)))
    }));
    assert!(
        pieces(start + 900)
            .iter()
            .zip(pieces(all.len() - 1))
            .all(|(then, now)| then.position == now.position && !now.is_alight())
    );
}

#[test]
fn an_axe_fells_a_fence_and_a_tree_away_from_the_player_and_opens_the_way() {
    let place = "place = [{ kind = 'fence', x = 0.5, z = -3, size = [12, 1.25, 0.125] }, { kind = 'pine', x = 0.5, z = -12 }]";
    assert!(metres(last(place, "walk 2").player.feet).z > -3.0);
    let frame =
        last(place, "tool axe\npitch -20\nwalk 0.5\nuse 1\nwait 3\nwalk 1.95\nuse 2.4\nwait 9");
    let (fallen, feet) = (of_kind(&frame, PIECE), metres(frame.player.feet));
    assert!(
        fallen.len() == 2 && of_kind(&frame, STUMP).len() == 2 && feet.z < -9.0,
        "{fallen:?} {feet}"
    );
    assert!(fallen.iter().all(|piece| (piece.rotation * Vec3::Y).z < -0.9), "{fallen:?}");
    assert_eq!(frame.burn.at(Cell::new(3, -3)).ground(), GroundState::Dug);
}

/// Rapier keeps a list of fixed colliders for fast bodies, and does not notice every change to them.
#[test]
fn a_tree_falls_on_ground_that_has_left_the_physics_and_come_back_since_the_last_one_fell() {
    let pines =
        "place = [{ kind = 'pine', x = 0.5, z = -1.5 }, { kind = 'pine', x = 0.5, z = 2.5 }]";
    let there_and_back = "turn 90\nsprint 16\nturn 180\nsprint 16\nturn -90\nwait 0.5";
    let scenario = Scenario::parse("a", &format!("home_village = false\n{pines}")).unwrap();
    let live = LiveSession::new(&Start { scenario, ..default() }, None);
    let live = play(live, &format!("tool axe\nuse 2.5\nwait 8\n{there_and_back}\nuse 2.5\nwait 5"));
    assert_eq!(of_kind(live.frame(), PIECE).len(), 2);
}

#[test]
fn villagers_leave_a_pen_through_a_felled_fence_that_lies_in_the_gap() {
    let side =
        |(x, z, facing)| format!("{{ kind = 'fence', x = {x}, z = {z}, facing = {facing} }},");
    let fences =
        [(0.5, -1.5, 0), (0.5, -5.5, 0), (-1.5, -3.5, 90), (2.5, -3.5, 90)].map(side).concat();
    let pen = format!(
        "place = [{fences} {{ kind = 'villager', x = 0.5, z = -4.5 }}, {{ kind = 'safe-ground', x = 0, z = 30 }}]"
    );
    let mood = |script: &str| {
        let frame = last(&pen, &format!("{script}\nwait 8\norder shelter\nwait 20"));
        frame.villager_actors().next().unwrap().1.mood
    };
    assert_eq!([mood("wait 1"), mood("tool axe\nuse 1")], [Mood::Fleeing, Mood::Safe]);
}

#[test]
fn the_ruin_of_a_hall_that_spans_three_chunks_can_be_jumped_in_each() {
    let hall = "place = [{ kind = 'house', x = 16, z = -10, size = [70, 3, 4] }]
        fire = [{ x = -20, to_x = 52, z = -10 }]\nroad = [{ points = [[0, 0]], width = 200 }]";
    // It falls while it is in the physics, and while it is not.
    for (waiting, x) in [(20, 16), (300, -12)] {
        let jumps = "walk 1\njump\n".repeat(3);
        let end = last(hall, &format!("travel 0 {waiting}\nwait 90\ntravel {x} -5\n{jumps}walk 2"));
        assert!(end.houses.standing == 0 && metres(end.player.feet).z < -15.0, "{x}");
    }
}

#[test]
fn a_house_falls_alight_in_the_same_places_whether_or_not_the_player_is_near() {
    let level = format!("place = [{BURNING_HOUSE}]\n{ITS_FIRE}");
    let [near, far] = [40, 900].map(|x| {
        let all = frames(&level, &format!("travel {x} -14\nwait 50"));
        let fall = all.iter().position(|frame| frame.houses.standing == 0).unwrap();
        of_kind(&all[fall + 700], PIECE)
    });
    assert!(near.len() == 8 && far.len() == 8 && far.iter().all(Actor::is_alight));
    for (near, far) in near.iter().zip(&far) {
        let way = far.position - near.position;
        assert!(way.xz().length() < 2.0 && way.y.abs() < 1.5, "{way}");
    }
}

#[test]
fn every_house_of_a_row_leaves_its_rubble_and_the_far_end_has_it_on_arrival() {
    let house = |n: i32| format!("{{ kind = 'house', x = {}, z = -40, size = [5, 3, 4] }}", 12 * n);
    let houses: Vec<String> = (0..40).map(house).collect();
    let level = format!(
        "place = [{}]\nmaterials.thatch = {{ fuel = 900, embers = 0 }}
        fire = [{{ x = -3, to_x = 480, z = -40 }}]\nroad = [{{ points = [[-9, -40], [490, -40]], width = 30 }}]",
        houses.join(", ")
    );
    let all = frames(&level, "wait 40\ntravel 480 0\nwait 1\ntravel 0 0\nwait 1");
    let places = |second: usize| {
        let pieces = of_kind(&all[second * 60], PIECE)
            .into_iter()
            .map(|piece| piece.position.to_bits().to_array());
        pieces.collect::<std::collections::BTreeSet<_>>()
    };
    let [west, east, back] = [40, 41, 42].map(places);
    assert!(west.len() < 280 && west == back, "{}", west.len());
    assert_eq!((places(19).len(), west.union(&east).count()), (320, 320));
}

#[test]
fn falling_walls_and_bursts_light_the_same_ground_whether_or_not_the_player_is_near() {
    let barrels = "{ kind = 'barrel', x = -2, z = -60 }, { kind = 'barrel', x = 1, z = -61 }, { kind = 'crate', x = -3, z = -66 }";
    let level = format!(
        "materials.thatch.embers = 0\nplace = [{BURNING_HOUSE}, {barrels}]
        fire = [{{ x = -16, to_x = -12, z = -14 }}, {{ x = -2, z = -60 }}]
        road = [{{ points = [[-14, -14]], width = 14 }}]"
    );
    let [near, far] = [30, 900].map(|x| frames(&level, &format!("travel {x} -40\nwait 40")));
    let landing = |all: &[Arc<Frame>]| {
        metres(
            of_kind(&all[330], CRATE)
                .iter()
                .map(|it| it.position)
                .min_by_key(|at| at.whole_metres().z)
                .unwrap(),
        )
    };
    let [seen, unseen] = [landing(&near), landing(&far)];
    assert!(unseen.z < -66.5 && seen.distance(unseen) < 0.2, "{seen} {unseen}");
    // Props that are near someone settle by some centimetres, which can take one over a cell's edge.
    let [near, far] = [near, far].map(|all| all[2400].status);
    assert_eq!((near.houses.standing, near.fire.bursts, far.fire.bursts), (0, 2, 2));
    assert!(near.fire.cells_burnt.abs_diff(far.fire.cells_burnt) * 50 < far.fire.cells_burnt);
}

#[test]
fn a_fence_that_is_felled_between_two_others_falls_and_lets_the_player_through() {
    let fences = [-3.5, 0.5, 4.5].map(|x| format!("{{ kind = 'fence', x = {x}, z = -2.5 }},"));
    let row = format!("place = [{}]", fences.concat());
    assert!(metres(last(&row, "tool axe\nuse 1\nwait 2\nwalk 3").player.feet).z < -8.0);
}
