//! Tests that a blocker stops the light on objects and on the ground, and only where it is in the way.

use bevy::prelude::*;

use crate::lighting::buffer::CpuBuffer;
use crate::lighting::*;

/// A lamp 10 m west of the middle of a house, which is 8 m deep and 12 m long.
fn lane() -> (App, Entity) {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), TransformPlugin, ShLightingPlugin::default()));
    app.insert_resource(Sky(Sh::ZERO));
    let lamp = ShLight::focus(LinearRgba::WHITE, 40.0, 50.0).with_bounce(0.2);
    app.world_mut().spawn((lamp, Transform::from_xyz(-10.0, 2.0, 0.0)));
    let walls = ShBlocker::from_corners(vec3(-3.0, -1.0, -2.0), vec3(3.0, 3.0, 2.0));
    let turned = Transform::from_scale(Vec3::splat(2.0)).looking_to(Vec3::X, Vec3::Y);
    let house = app.world_mut().spawn((walls, turned)).id();
    (app, house)
}

fn light_at(app: &mut App, place: Vec3) -> f32 {
    let object = app.world_mut().spawn((ShLit::new(0.5), Transform::from_translation(place))).id();
    app.update();
    app.world().get::<ShLit>(object).unwrap().lighting().diffuse(Vec3::NEG_X).x
}

/// The constant term of the probe that is this far east of the middle.
fn probe_at(app: &App, metres: i32) -> f32 {
    let probe =
        ProbeGrid::SIDE * ProbeGrid::SIDE / 2 + ((ProbeGrid::SIDE as i32 + metres) / 2) as usize;
    app.world().resource::<CpuBuffer>().0[1 + 3 * probe].w
}

#[test]
fn a_house_keeps_a_lamp_from_what_is_behind_it_and_is_still_lit_itself() {
    let (mut app, _) = lane();
    assert_eq!(light_at(&mut app, vec3(6.0, 1.0, 0.0)), 0.0);
    for lit in
        [vec3(-6.0, 1.0, 0.0), vec3(1.0, 1.0, 0.0), vec3(6.0, 1.0, 20.0), vec3(6.0, 16.0, 0.0)]
    {
        assert!(light_at(&mut app, lit) > 0.6, "{lit}");
    }
    // The probes under the house light the wall that they are nearest to.
    assert_eq!([-6, -2, 2, 6].map(|x| probe_at(&app, x) > 0.0), [true, true, false, false]);
}

#[test]
fn the_light_comes_back_to_a_still_object_when_the_house_moves_is_hidden_or_has_the_lamp_inside() {
    let changes: [fn(&mut EntityWorldMut); 4] = [
        |house| _ = house.insert(Transform::from_xyz(0.0, 0.0, 30.0)),
        |house| _ = house.insert(InheritedVisibility::HIDDEN),
        |house| _ = house.remove::<ShBlocker>(),
        |house| _ = house.insert(Transform::from_xyz(-9.0, 0.0, 0.0)),
    ];
    for change in changes {
        let (mut app, house) = lane();
        let object =
            app.world_mut().spawn((ShLit::new(0.5), Transform::from_xyz(6.0, 1.0, 0.0))).id();
        app.update();
        change(&mut app.world_mut().entity_mut(house));
        app.update();
        assert!(app.world().get::<ShLit>(object).unwrap().lighting().diffuse(Vec3::NEG_X).x > 0.9);
        assert!(probe_at(&app, 6) > 0.0);
    }
}

#[test]
fn the_light_fades_in_past_a_corner_with_no_step() {
    let (mut app, _) = lane();
    let walk =
        (0..200u8).map(|step| light_at(&mut app, vec3(6.0, 2.0, 5.0 + f32::from(step) * 0.1)));
    let lights = Vec::from_iter(walk);
    assert!(lights[0] == 0.0 && lights[199] > 0.6);
    assert!(lights.array_windows().all(|[a, b]| (b - a).abs() < 0.1), "{lights:?}");
}
