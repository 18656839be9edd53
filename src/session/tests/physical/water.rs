//! Tests of water jets, puddles, mud and floating objects.

use super::*;

#[test]
fn the_wind_bends_the_jet_and_the_jet_pushes_a_crate() {
    let blown = last("gusts = 0\nwind = [{ speed = 6, toward = 90 }]", "use 1").player.aim;
    assert!((0.5..1.0).contains(&blown.x), "{blown}");
    let pushed = last("place = [{ kind = 'crate', x = 0.5, z = -4 }]", "pitch -16\nwait 1\nuse 3");
    assert!(metres(of_kind(&pushed, CRATE)[0].position).z < -4.5);
}

#[test]
fn water_runs_downhill_gathers_in_a_trench_and_dries_near_heat() {
    let slope = "[[sculpt]]\npoints = [[0, 0]]\nwidth = 200\nlevel = 2\n[[sculpt]]\npoints = [[-50, -30], [50, -30]]\nwidth = 80\nraise = 3";
    let text = format!(
        "home_village = false\nplace = [{{ kind = 'well', x = 0, z = 3 }}]\n{slope}\n[[paint]]\npoints = [[0, 0]]\nwidth = 90\ncover = 'grass'"
    );
    let start = Start { scenario: Scenario::parse("slope", &text).unwrap(), ..default() };
    let [dug, plain] = ["tool shovel\npitch -10\nuse 0.5\npitch 15", "pitch 5"].map(|first| {
        Arc::clone(
            play(LiveSession::new(&start, None), &format!("{first}\ninteract\nuse 7")).frame(),
        )
    });
    let landing = dug.player.aim.z.floor() as i64;
    let water = |frame: &Frame| (-20..0).map(|z| soil(frame, 0, z).water()).collect::<Vec<u8>>();
    assert!(
        landing < -7
            && soil(&dug, 0, landing - 5) == Wetness(0)
            && soil(&dug, 0, landing + 3).is_mud(),
        "{landing}"
    );
    // The trench's lowest row is at -3.
    assert!(
        water(&dug)[17] == 3 && water(&plain).iter().all(|level| *level < 3),
        "{:?}",
        water(&plain)
    );

    let mud_left = |fire: &str| {
        last(fire, "use 3\nwait 25")
            .soil
            .patches()
            .flat_map(|(_, patch)| patch)
            .filter(|soil| Wetness(**soil).is_mud())
            .count()
    };
    let [cool, hot] = [
        "",
        "fire = [{ at = 3, x = -4, z = -20, to_z = -4 }, { at = 3, x = 4, z = -20, to_z = -4 }]",
    ]
    .map(mud_left);
    assert!(cool >= 21 && hot < cool / 2, "{cool} {hot}");
}

#[test]
fn mud_slows_people_and_keeps_their_tracks_and_a_cart_sinks_in_it_and_leaves_ruts() {
    let walked = |script: &str| last("", &format!("{script}\nwalk 4"));
    let [dry, muddy] = ["wait 3", "use 3"].map(walked);
    assert!(metres(muddy.player.feet).z > metres(dry.player.feet).z + 2.0);
    assert!((-12..-7).any(|z| {
        soil(&muddy, 0, z).track().is_some_and(|(track, way)| track == Imprint::Feet && way.y > 0.9)
    }));

    let all = frames(
        "place = [{ kind = 'cart', x = 0.5, z = 2.5 }]",
        "use 3\ninteract\nwalk 12\ninteract\nwait 2",
    );
    let carts: Vec<Actor> = all.iter().map(|frame| of_kind(frame, CART)[0]).collect();
    let ([first, end], frame) = ([carts[9], carts[carts.len() - 1]], &all[all.len() - 1]);
    let (way, lowest) = (
        metres(end.position).distance(metres(first.position)),
        carts.iter().map(|cart| metres(cart.position).y).fold(9.0, f32::min),
    );
    assert!(
        way > 20.0
            && matches!(end.kind, ActorKind::Cart { rolled_metres } if (rolled_metres / way - 1.0).abs() < 0.02)
            && lowest < metres(end.position).y - 0.1,
        "{way} {lowest}"
    );
    assert!(
        [-1, 1]
            .into_iter()
            .all(|x| soil(frame, x, -10).track().is_some_and(|(track, _)| track == Imprint::Wheel))
    );
    assert_eq!(frame.player.water, FULL_TANK);
}

#[test]
fn a_crate_floats_half_sunk_and_drifts_with_the_wind() {
    let pond = "wind = [{ speed = 4, toward = 90 }]\nwater = [{ points = [[0, -20]], width = 24, level = 1.6 }]\nplace = [{ kind = 'crate', x = 0, z = -20 }]";
    let at = metres(of_kind(&last(pond, "wait 10"), CRATE)[0].position);
    assert!((at.y - 1.56).abs() < 0.05 && (1.0..3.0).contains(&at.x), "{at}");
}

#[test]
fn a_large_cart_stands_on_its_wheels_and_is_pulled_by_its_handles() {
    let frame =
        last("place = [{ kind = 'cart', x = 0, z = 7, scale = 3 }]", "wait 1\ninteract\nwalk 4");
    let axle = metres(of_kind(&frame, CART)[0].position);
    let way = axle - metres(frame.player.feet);
    assert!(axle.z < 0.0 && way.abs_diff_eq(vec3(0.0, 3.0 * 0.45, 3.0 * 2.1), 0.2), "{axle} {way}");
}

#[test]
fn the_tank_fills_from_the_bank_of_a_pond_and_not_from_further_off() {
    let water_at = |z: f32| {
        let pond = format!("water = [{{ points = [[-20, {z}], [20, {z}]], width = 8 }}]");
        last(&pond, "turn 180\nuse 3\nwait 3").player.water
    };
    assert!(water_at(-6.0) == FULL_TANK && water_at(-12.0) < FULL_TANK);
}
