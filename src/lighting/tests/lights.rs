//! Tests of the maths of spherical harmonics, and of which lights an object gets.

use std::f32::consts::PI;

use bevy::camera::CameraPlugin;
use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::mesh::{MeshPlugin, MeshTag};
use bevy::prelude::*;
use proptest::prelude::*;
use sphrs::{Coordinates, RealSH, SHEval};

use crate::lighting::*;

fn direction() -> impl Strategy<Value = Vec3> {
    (-1f32..1.0, 0.0..2.0 * PI)
        .prop_map(|(y, angle)| (Vec2::from_angle(angle) * (1.0 - y * y).sqrt()).extend(y))
}

#[track_caller]
fn assert_near(got: Vec3, expected: Vec3, tolerance: f32) {
    assert!(got.abs_diff_eq(expected, tolerance), "{got} is not {expected}");
}

fn gather(lights: &[(Vec3, ShLight)], centre: Vec3) -> Lighting {
    Lighting::gather(Sh::ZERO, lights.iter().map(|light| (light, &[][..])), centre, 0.5, 2)
}

fn grey(level: f32) -> LinearRgba {
    LinearRgba::rgb(level, level, level)
}

#[test]
fn a_unit_light_has_the_published_response_and_constants() {
    let light = Sh::directional(Vec3::X, Vec3::ONE);
    for (normal, expected) in [(Vec3::X, 1.0), (Vec3::Y, 3.0 / 34.0), (Vec3::NEG_X, 1.0 / 17.0)] {
        assert_near(light.diffuse(normal), Vec3::splat(expected), 1e-6);
    }
    let (x, y, z) = (2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0);
    let terms = Sh::directional(vec3(x, y, z), Vec3::ONE).diffuse_terms().map(|term| term.x);
    let constants = [
        terms[0],
        terms[1] / y,
        terms[4] / (x * y),
        terms[6] / (3.0 * z * z - 1.0),
        terms[8] / (x * x - y * y),
    ];
    for (got, expected) in
        constants.into_iter().zip([4.0 / 17.0, 8.0 / 17.0, 15.0 / 17.0, 5.0 / 68.0, 15.0 / 68.0])
    {
        assert!((got - expected).abs() < 1e-5, "{got} is not {expected}");
    }
}

#[test]
fn a_trilight_gives_its_three_colours() {
    let sh = Sh::trilight(Vec3::Z, Vec3::X, Vec3::Y, Vec3::Z);
    for (normal, expected) in [(Vec3::Z, Vec3::X), (Vec3::Y, Vec3::Y), (Vec3::NEG_Z, Vec3::Z)] {
        assert_near(sh.diffuse(normal), expected, 1e-6);
    }
}

#[test]
fn yellow_above_and_blue_below_stay_apart() {
    let light = |n: u8, y: f32, color| {
        (Vec2::from_angle(f32::from(n)).extend(y).xzy(), ShLight::mood(color, 9.0, 10.0))
    };
    let lights: Vec<_> = (0..6)
        .flat_map(|n| {
            [light(n, 4.0, LinearRgba::rgb(1.0, 1.0, 0.0)), light(n, -4.0, LinearRgba::BLUE)]
        })
        .collect();
    let [top, underside] =
        [Vec3::Y, Vec3::NEG_Y].map(|normal| gather(&lights, Vec3::ZERO).diffuse(normal));
    assert!(top.x > 10.0 * top.z && underside.z > 10.0 * underside.x, "{top} and {underside}");
}

#[test]
fn the_third_light_is_split_by_its_place_between_second_and_fourth() {
    for (third, real_part) in [(0.8, 0.8), (0.5, 0.25), (0.2, 0.0)] {
        let lights = [1.0, 0.8, third, 0.2]
            .map(|level| (Vec3::X * 3.0, ShLight::focus(grey(level), 5.0, 9.0)));
        let lighting = gather(&lights, Vec3::ZERO);
        assert_near(
            Vec3::from([0, 1, 2].map(|n| lighting.real[n].color.x)),
            vec3(1.0, 0.8, real_part),
            1e-5,
        );
        assert_near(lighting.diffuse(Vec3::X), Vec3::splat(2.0 + third), 1e-5);
    }
}

#[test]
fn falloff_is_linear_and_radius_and_bounce_reach_the_sides() {
    let lit = |light: ShLight, distance: f32, normal| {
        gather(&[(Vec3::X * distance, light)], Vec3::ZERO).diffuse(normal)
    };
    let light = ShLight::focus(grey(1.0), 2.0, 10.0);
    for (distance, expected) in [(1.0, 1.0), (6.0, 0.5), (10.0, 0.0)] {
        assert_near(lit(light, distance, Vec3::X), Vec3::splat(expected), 1e-5);
    }
    assert_near(lit(light.with_radius(3.0), 2.0, Vec3::Y), Vec3::splat(0.5), 1e-5);
    assert_near(lit(light.with_bounce(0.4), 6.0, Vec3::NEG_X), Vec3::splat(0.1), 1e-5);
}

#[test]
fn only_objects_near_a_changed_light_gather_again_and_tags_are_reused() {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), TransformPlugin, ShLightingPlugin::default()));
    let light = app
        .world_mut()
        .spawn((ShLight::mood(grey(1.0), 3.0, 8.0), Transform::from_xyz(0.0, 2.0, 0.0)))
        .id();
    let [near, _far] = [0.0, 100.0]
        .map(|x| app.world_mut().spawn((ShLit::new(0.5), Transform::from_xyz(x, 0.0, 0.0))).id());
    let gathered = |app: &mut App| {
        app.update();
        app.world().resource::<LightingStats>().gathered
    };
    assert_eq!([gathered(&mut app), gathered(&mut app)], [2, 0]);
    app.world_mut().get_mut::<ShLight>(light).unwrap().color = grey(2.0);
    assert_eq!(gathered(&mut app), 1);
    assert_near(
        app.world().get::<ShLit>(near).unwrap().lighting().diffuse(Vec3::Y),
        Vec3::splat(2.1),
        1e-5,
    );

    let tag = app.world().get::<MeshTag>(near).unwrap().0;
    app.world_mut().despawn(near);
    let next = app.world_mut().spawn(ShLit::new(1.0)).id();
    app.update();
    assert_eq!(app.world().get::<MeshTag>(next).unwrap().0, tag);
}

#[test]
fn tags_are_never_shared_and_an_object_that_found_no_room_gets_it_later() {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), ShLightingPlugin::with_room_for(2)));
    let first = app.world_mut().spawn((ShLit::new(1.0), MeshTag(10_000))).id();
    app.update();
    let others = [(); 2].map(|()| app.world_mut().entity_mut(first).clone_and_spawn());
    let tags = |app: &mut App| {
        app.update();
        others.map(|entity| app.world().get::<MeshTag>(entity).unwrap().0)
    };
    assert_eq!(tags(&mut app), [2, 0]);
    app.world_mut().despawn(first);
    assert_eq!(tags(&mut app), [2, 1]);
}

#[test]
fn a_light_goes_out_in_the_frame_that_an_ancestor_is_hidden_or_no_camera_is_for_it() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), TransformPlugin, MeshPlugin));
    app.add_plugins((CameraPlugin, ShLightingPlugin::default()));
    let world = app.world_mut();
    let camera = world.spawn((Camera::default(), Transform::from_xyz(0.0, 0.0, 30.0))).id();
    let root = world.spawn((Transform::default(), Visibility::default())).id();
    let arm = world.spawn((Transform::default(), ChildOf(root))).id();
    let light = world.spawn((ShLight::mood(grey(1.0), 3.0, 8.0), ChildOf(arm))).id();
    fn shines_after(app: &mut App, entity: Entity, change: impl Bundle) -> bool {
        app.world_mut().entity_mut(entity).insert(change);
        app.update();
        app.world().resource::<LightingStats>().lights == 1
    }
    assert!(shines_after(&mut app, root, ()));
    assert!(!shines_after(&mut app, root, Visibility::Hidden));
    assert!(shines_after(&mut app, light, Visibility::Visible));
    assert!(!shines_after(&mut app, light, RenderLayers::layer(1)));
    assert!(shines_after(&mut app, camera, RenderLayers::layer(1)));
    assert!(!shines_after(&mut app, light, VisibilityRange::abrupt(0.0, 20.0)));
    assert!(shines_after(&mut app, camera, Transform::default()));
}

#[test]
fn a_scenes_meshes_share_the_light_of_its_root_while_they_are_under_it() {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), ShLightingPlugin::default()));
    let root = app.world_mut().spawn(ShLit::new(1.0)).id();
    app.update();
    let world = app.world_mut();
    let node = world.spawn(ChildOf(root)).id();
    let [first, second, lamp] =
        [(); 3].map(|()| world.spawn((Mesh3d::default(), ChildOf(node))).id());
    world.entity_mut(lamp).insert(ShLit::new(0.1)).add_child(second);
    let tagged = world.spawn((Mesh3d::default(), MeshTag(77), ChildOf(node))).id();
    let tags = |app: &mut App| {
        app.update();
        [first, second, lamp, tagged].map(|entity| app.world().get::<MeshTag>(entity).unwrap().0)
    };
    assert_eq!(tags(&mut app), [1, 1, 2, 77]);
    app.world_mut().entity_mut(first).remove::<ChildOf>();
    assert_eq!(tags(&mut app), [0, 1, 2, 77]);
    app.world_mut().entity_mut(root).remove::<ShLit>();
    assert_eq!(tags(&mut app), [0, 0, 2, 77]);
}

#[test]
fn leaving_the_inner_radius_of_one_of_four_like_lamps_causes_no_pop() {
    let lights =
        [0.0, 1.0, 2.0, 3.0].map(|x| (vec3(x, 0.0, x * 0.3), ShLight::focus(grey(1.0), 5.0, 9.0)));
    let [inside, outside] = [4.9999, 5.0001].map(|x| gather(&lights, Vec3::X * x).diffuse(Vec3::X));
    assert_near(inside, outside, 1e-3);
}

proptest! { #![proptest_config(crate::seeded(64))]
    #[test]
    fn the_basis_agrees_with_an_independent_crate(d in direction()) {
        let orders = [(0, 0), (1, -1), (1, 0), (1, 1), (2, -2), (2, -1), (2, 0), (2, 1), (2, 2)];
        let point = Coordinates::cartesian(f64::from(d.x), f64::from(d.y), f64::from(d.z));
        for (ours, (l, m)) in Sh::basis(d).into_iter().zip(orders) {
            prop_assert!((f64::from(ours) - RealSH::Spherical.eval(l, m, &point)).abs() < 1e-4, "l {} m {}", l, m);
        }
    }

    #[test]
    fn diffuse_agrees_with_brute_force_integration(sun in direction(), normal in direction()) {
        let size = uvec2(96, 48);
        let rays: Vec<Vec3> = (0..size.x * size.y).map(|n| {
            let (down, round) = (((n / size.x) as f32 + 0.5) * PI / 48.0, ((n % size.x) as f32 + 0.5) * PI / 48.0 - PI);
            vec3(down.sin() * round.sin(), down.cos(), -down.sin() * round.cos())
        }).collect();
        let sky = |ray: &Vec3| vec3(0.2, 0.3, 0.5) * (1.0 + ray.y) + vec3(1.0, 0.6, 0.2) * ray.dot(sun).max(0.0).powi(2);
        let weight = |ray: &Vec3| ray.dot(normal).max(0.0) * (1.0 - ray.y * ray.y).sqrt() * PI / (48.0 * 48.0);
        let exact: Vec3 = rays.iter().map(|ray| sky(ray) * weight(ray)).sum();
        assert_near(Sh::from_panorama(size, rays.iter().map(sky)).diffuse(normal), exact, 0.005);
    }

    #[test]
    fn rotating_the_light_is_turning_its_direction(d in direction(), axis in direction(), angle in 0f32..6.0, normal in direction()) {
        let (turn, color) = (Quat::from_axis_angle(axis, angle), vec3(1.0, 2.0, 3.0));
        assert_near(Sh::directional(d, color).rotated(turn).diffuse(normal), Sh::directional(turn * d, color).diffuse(normal), 1e-4);
    }

    #[test]
    fn a_windowed_light_never_rings_or_goes_negative(d in direction(), a in direction(), b in direction()) {
        let sh = Sh::directional(d, Vec3::splat(100.0)).windowed(1.0);
        let (toward, away) = if a.dot(d) > b.dot(d) { (a, b) } else { (b, a) };
        prop_assert!(sh.diffuse(away).x > -1e-3 && sh.diffuse(toward).x > sh.diffuse(away).x - 1e-3);
    }

    #[test]
    #[cfg(feature = "rng")]
    fn an_object_among_many_lights_sees_no_jump(seed: u64, normal in direction()) {
        let mut rng = crate::rng::HashRng::new(seed, crate::rng::Stream::default());
        let lights: Vec<_> = (0..20).map(|_| {
            let position = Vec3::from([(); 3].map(|()| rng.between(-6.0, 6.0)));
            (position, ShLight::focus(grey(rng.unit_f32()), 1.0, 8.0).with_radius(rng.unit_f32()))
        }).collect();
        let at = |x: f32| gather(&lights, Vec3::X * x);
        let ranks = |x: f32| at(x).real.map(|light| light.position);
        let mut swaps = 0;
        for n in -300..300 {
            // Closes in on the very place where ranks swap: a pop would stay as large as it was.
            let (mut low, mut high) = (n as f32 * 0.03, (n + 1) as f32 * 0.03);
            swaps += u32::from(ranks(low) != ranks(high));
            while high - low > 1e-5 && ranks(low) != ranks(high) {
                let middle = low.midpoint(high);
                *(if ranks(middle) == ranks(low) { &mut low } else { &mut high }) = middle;
            }
            let step = (at(low).diffuse(normal) - at(high).diffuse(normal)).x.abs();
            prop_assert!(step < 1e-3 + (high - low) * 4.0, "{} at {}", step, low);
        }
        prop_assert!(swaps > 3);
    }
}
