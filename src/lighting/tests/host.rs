//! Tests that objects keep the right light when they are disabled, rebuilt by reflection or moved
//! with the origin, and when there are ten thousand of them.

use bevy::ecs::entity_disabling::Disabled;
use bevy::mesh::MeshTag;
use bevy::prelude::*;

use crate::lighting::*;

fn host() -> App {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), TransformPlugin, ShLightingPlugin::default()));
    app
}

fn tag(app: &App, entity: Entity) -> u32 {
    app.world().get::<MeshTag>(entity).unwrap().0
}

#[test]
fn an_object_that_was_disabled_wakes_under_the_sky_of_now() {
    let mut app = host();
    let statue = app.world_mut().spawn(ShLit::new(1.0)).id();
    app.update();
    app.world_mut().entity_mut(statue).insert(Disabled);
    app.insert_resource(Sky(Sh::ambient(Vec3::splat(0.75)))).update();
    app.world_mut().entity_mut(statue).remove::<Disabled>();
    app.update();
    let light = app.world().get::<ShLit>(statue).unwrap().lighting().diffuse(Vec3::Y);
    assert!(light.abs_diff_eq(Vec3::splat(0.75), 1e-5), "{light}");
}

#[test]
fn what_is_done_to_a_disabled_object_never_leaves_it_with_anothers_tag() {
    let mut app = host();
    let template = app.world_mut().spawn(ShLit::new(1.0)).id();
    app.update();
    let clone = app.world_mut().entity_mut(template).insert(Disabled).clone_and_spawn();
    app.update();
    app.world_mut().entity_mut(clone).remove::<Disabled>();
    app.update();
    assert_eq!([tag(&app, template), tag(&app, clone)], [1, 2]);
    app.world_mut().entity_mut(template).remove::<ShLit>();
    assert_eq!(tag(&app, template), 0);
}

#[test]
fn a_scenes_mesh_that_was_disabled_follows_the_root_that_it_wakes_under() {
    let mut app = host();
    let roots = [(); 2].map(|()| app.world_mut().spawn(ShLit::new(1.0)).id());
    let mesh = app.world_mut().spawn((Mesh3d::default(), ChildOf(roots[0]))).id();
    app.update();
    assert_eq!(tag(&app, mesh), tag(&app, roots[0]));
    app.world_mut().entity_mut(mesh).insert((Disabled, ChildOf(roots[1])));
    app.update();
    app.world_mut().entity_mut(mesh).remove::<Disabled>();
    app.update();
    assert_eq!(tag(&app, mesh), tag(&app, roots[1]));
}

#[test]
fn ten_thousand_objects_each_have_light_of_their_own() {
    let mut app = host();
    let crowd: Vec<_> = app.world_mut().spawn_batch(vec![ShLit::new(1.0); 10_000]).collect();
    app.update();
    let mut tags: Vec<_> = crowd.iter().map(|entity| tag(&app, *entity)).collect();
    tags.sort();
    assert!(tags.into_iter().eq(1..=10_000));
}

#[test]
#[cfg(feature = "position")]
fn a_lamps_pool_stays_under_it_when_the_origin_jumps() {
    use crate::lighting::buffer::CpuBuffer;
    use crate::lighting::probes::PROBE_VECTORS;
    use crate::position::{FixedPointPlugin, OriginFocus, WorldPosition};

    let mut app = host();
    app.add_plugins(FixedPointPlugin);
    let far = WorldPosition::from_metres(7_000_000_000_000, 0, 0).unwrap();
    let camera = app.world_mut().spawn((OriginFocus, far)).id();
    let lamp = (ShLight::mood(LinearRgba::WHITE, 2.0, 9.0), far + vec3(20.0, 3.0, -6.0));
    let lamp = app.world_mut().spawn(lamp).id();
    // Where the lamp is from the grid's corner, and what the probes hold.
    let mut seen_from = |eye: WorldPosition| {
        app.world_mut().entity_mut(camera).insert(eye);
        app.update();
        let CpuBuffer(vectors) = app.world().resource();
        let at = app.world().get::<GlobalTransform>(lamp).unwrap().translation().xz();
        (at - vectors[0].xy(), vectors[1..=PROBE_VECTORS].to_vec())
    };
    let before = seen_from(far);
    assert!(before.0 == vec2(84.0, 58.0) && before.1.iter().any(|probe| probe.w > 0.25));
    assert!(seen_from(far + vec3(130.0, 40.0, -17.0)) == before);
    seen_from(WorldPosition::ZERO);
    assert!(seen_from(far) == before);
}

#[test]
fn every_public_component_and_resource_is_registered_for_reflection() {
    let app = host();
    let registry = app.world().resource::<AppTypeRegistry>().read();
    let components = ["ShLight", "ShLit", "AddShLighting", "UseShMaterial"];
    for name in components.into_iter().chain(["Sky", "ProbeGrid", "ShSettings", "LightingStats"]) {
        assert!(registry.get_with_short_type_path(name).is_some(), "{name}");
    }
}

#[test]
fn an_object_that_is_rebuilt_by_reflection_gets_a_tag_of_its_own() {
    let mut app = host();
    let original = app.world_mut().spawn(ShLit::new(1.0)).id();
    app.update();
    let stored = app.world().get::<ShLit>(original).unwrap().to_dynamic();
    let rebuilt = app.world_mut().spawn(ShLit::from_reflect(&*stored).unwrap()).id();
    app.update();
    assert_eq!([tag(&app, original), tag(&app, rebuilt)], [1, 2]);
}
