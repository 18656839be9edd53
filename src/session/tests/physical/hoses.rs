//! Tests of the simulation of hoses and cloth.

use super::*;

#[test]
fn a_hose_holds_the_player_at_its_length_and_stretches_little_at_a_sprint() {
    let all = frames(
        &format!("place = [{WELL}]"),
        "interact\nsprint 9\nturn 90\nsprint 6\nturn 180\nsprint 6\ninteract\nsprint 6",
    );
    let length = |frame: &Arc<Frame>| {
        hose(frame).windows(2).map(|link| link[0].distance(link[1])).sum::<f32>()
    };
    let longest_link = |frame: &Arc<Frame>| {
        hose(frame).windows(2).map(|link| link[0].distance(link[1])).fold(0.0, f32::max)
    };
    let [whole, link] = [&length as &dyn Fn(&Arc<Frame>) -> f32, &longest_link]
        .map(|of| all.iter().map(of).fold(0.0, f32::max));
    let out = |tick: usize| metres(all[tick].player.feet).xz().distance(vec2(0.0, 1.7));
    println!(
        "{whole} m in all, {link} m a link; {} m out after 4 s, {} after 9",
        out(240),
        out(540)
    );
    assert!((40.0..42.0).contains(&whole) && link < 1.05, "{whole} {link}");
    assert!(out(240) > 26.0 && (39.5..42.5).contains(&out(540)) && out(all.len() - 1) > 55.0);
    assert_eq!(all[500].player.interaction, Interaction::DropHose);
    assert!(all[..240].iter().all(|frame| !frame.is_hose_taut()) && all[500].is_hose_taut());
}

#[test]
fn a_hose_catches_on_corners_and_never_passes_through_a_wall() {
    let place = format!(
        "place = [{WELL}, {{ kind = 'fence', x = 5, z = -4, size = [6, 1.25, 0.125] }}, {{ kind = 'house', x = -7, z = -8 }}]"
    );
    let boxes = [(vec2(5.0, -4.0), vec2(3.0, 0.0625)), (vec2(-7.0, -8.0), vec2(3.875, 2.75))];
    let round_the_fence = "sprint 1\nturn 90\nsprint 1.6\nturn 90\nsprint 8";
    let round_the_house = "sprint 2.1\nturn -90\nsprint 2.1\nturn -90\nsprint 5\nturn -90\nsprint 3\nuse 2\nturn 170\nsprint 5";
    for (script, corner) in
        [(round_the_fence, vec2(8.0, -4.0)), (round_the_house, vec2(-10.875, -10.75))]
    {
        let all = frames(&place, &format!("interact\n{script}"));
        let along = |frame: &Frame| {
            let links =
                hose(frame).windows(2).map(|link| [link[0].xz(), link[1].xz()]).collect::<Vec<_>>();
            links
                .into_iter()
                .flat_map(|[from, to]| (0..40u8).map(move |n| from.lerp(to, f32::from(n) / 40.0)))
        };
        // A frame rounds each mass to a 128th of a metre.
        let is_inside = |at: Vec2| {
            boxes.iter().any(|(centre, half)| (at - centre).abs().cmplt(half - 0.01).all())
        };
        assert!(all.iter().all(|frame| !along(frame).any(is_inside)), "{script}");
        let caught = &all[9 * 60];
        let taut: f32 = hose(caught).windows(2).map(|link| link[0].distance(link[1])).sum();
        assert!(
            along(caught).any(|at| at.distance(corner) < 0.7) && taut > 25.0,
            "{script}: {taut} {:?}",
            hose(caught)
        );
    }
}

#[test]
fn a_hose_has_endless_water_and_twice_the_reach_and_straightens_under_pressure() {
    let all = frames(
        &format!("place = [{WELL}]"),
        "interact\nwalk 3\nturn 170\nwalk 1\nturn -170\nwait 2\nuse 30",
    );
    let sharpest = |frame: &Frame| {
        let bends = hose(frame)
            .windows(3)
            .map(|three| [three[1] - three[0], three[2] - three[1]])
            .collect::<Vec<_>>();
        bends
            .iter()
            .filter(|[a, b]| a.length().min(b.length()) > 0.6)
            .map(|[a, b]| a.angle_between(*b))
            .fold(0.0, f32::max)
    };
    let (slack, end) = (&all[6 * 60], &all[all.len() - 1]);
    assert!(end.player.water == FULL_TANK && (19.0..21.0).contains(&end.player.aim.length()));
    assert!(sharpest(end) < 0.8 * sharpest(slack), "{} {}", sharpest(end), sharpest(slack));
}

#[test]
fn a_hose_that_is_left_in_the_fire_burns_through() {
    let all = frames(
        &format!("place = [{WELL}]\nfire = [{{ at = 8, x = -2, to_x = 2, z = -6 }}]"),
        "interact\nsprint 5\nwait 14",
    );
    let state = |second: usize| {
        (all[60 * second].hoses[0].burnt_link.is_some(), all[60 * second].player.interaction)
    };
    assert_eq!([11, 19].map(state), [(false, Interaction::DropHose), (true, Interaction::Nothing)]);
}

#[test]
fn a_flag_hangs_in_a_calm_and_flies_downwind() {
    let tip = |wind: &str| {
        let frame = last(
            &format!("gusts = 0\nwind = [{wind}]\nplace = [{{ kind = 'flag', x = 0, z = -5 }}]"),
            "wait 8",
        );
        metres(frame.cloths[0].points[10]) - vec3(0.0, 2.0 + 4.4, -5.0)
    };
    let [calm, west] = ["{ speed = 0 }", "{ speed = 4, toward = 270 }"].map(tip);
    assert!(calm.y < -1.0 && west.x < -1.2 && west.y > -0.7, "{calm} {west}");
}
