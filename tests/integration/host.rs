//! The plugins together in a game that is not ours, as Bevy's renderer draws them.

use std::time::Duration;

use backburn::lighting::{Sh, ShLight, ShMaterial, Sky};
use backburn::occlusion::{
    CameraOcclusion, OccluderMaterialPlugin, OcclusionPlugin, OcclusionSettings,
};
use backburn::position::{
    FixedPointPlugin, FixedPointSettings, OriginFocus, RenderOrigin, WorldPosition,
};
use bevy::asset::uuid_handle;
use bevy::ecs::entity_disabling::Disabled;
use bevy::material::OpaqueRendererMethod;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssetBytesPerFrame;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;

use crate::gallery::differences;
use crate::offscreen::Offscreen;

const SIDE: u32 = 48;
const LATE_SHADER: Handle<Shader> = uuid_handle!("6f0b7c1e-52a4-4d0e-8f3b-0c9d2e7a4b15");

/// Its pipeline cannot be made until the test supplies the shader.
#[derive(Asset, TypePath, AsBindGroup, Clone)]
struct Late {}

impl Material for Late {
    fn fragment_shader() -> ShaderRef {
        LATE_SHADER.into()
    }
}

fn stage() -> Offscreen {
    let plugins = (DefaultPlugins.build().add(FixedPointPlugin).add(OcclusionPlugin))
        .add(MaterialPlugin::<Late>::default())
        .add(OccluderMaterialPlugin::<Late>::default());
    let mut stage = Offscreen::new(UVec2::splat(SIDE), (OriginFocus, WorldPosition::ZERO), plugins);
    // So that the machine's speed decides nothing.
    let settings = stage.app.world_mut().resource_mut::<OcclusionSettings>().into_inner();
    (settings.automatic.budget, settings.automatic.cost_per_mesh) = (Duration::MAX, Duration::MAX);
    stage
}

fn at(x: f32, y: f32, z: f32) -> WorldPosition {
    WorldPosition::ZERO + vec3(x, y, z)
}

/// Once every change has had time to reach the GPU.
fn settled(stage: &mut Offscreen) -> Image {
    stage.picture();
    (0..10).for_each(|_| stage.draw());
    stage.picture()
}

#[test]
#[ignore = "draws"]
fn a_jump_of_the_origin_changes_no_pane_no_pool_of_light_and_nothing_that_was_disabled() {
    let mut stage = stage();
    let world = stage.app.world_mut();
    world.insert_resource(Sky(Sh::ZERO));
    let wall =
        Mesh3d(world.add_asset(Plane3d::new(Vec3::Z, Vec2::splat(9.0)).mesh().subdivisions(8)));
    let matte = MeshMaterial3d::<ShMaterial>(world.add_asset(Color::WHITE));
    world.spawn((wall, matte, at(0.0, 0.0, -20.0)));
    world.spawn((ShLight::mood(LinearRgba::GREEN, 4.0, 9.0), at(-3.0, 0.0, -17.0)));
    let square = Mesh3d(world.add_asset(Rectangle::new(2.0, 2.0)));
    let mut pane = |color: LinearRgba, position: WorldPosition| {
        let glass = StandardMaterial { unlit: true, ..Color::from(color.with_alpha(0.8)).into() };
        let glass = MeshMaterial3d::<StandardMaterial>(world.add_asset(glass));
        world.spawn((square.clone(), glass, position)).id()
    };
    let near = pane(LinearRgba::RED, at(2.0, 0.0, -10.0));
    pane(LinearRgba::BLUE, at(2.4, 0.0, -12.0));
    let before = settled(&mut stage);
    let [pool, panes] = [17, 35].map(|x| before.get_color_at(x, SIDE / 2).unwrap().to_linear());
    assert!(pool.green > 0.2 && panes.red > 0.7 && panes.blue > 0.1, "{pool:?} {panes:?}");

    // The camera backs off until the origin jumps, with all in view, and comes back within its slack.
    let camera = stage.camera;
    stage.app.world_mut().entity_mut(near).insert(Disabled);
    stage.app.world_mut().entity_mut(camera).insert(at(0.0, 0.0, 130.0));
    stage.draw();
    stage.app.world_mut().resource_mut::<FixedPointSettings>().slack_metres = 999.0;
    stage.app.world_mut().entity_mut(near).remove::<Disabled>();
    stage.app.world_mut().entity_mut(camera).insert(WorldPosition::ZERO);
    let after = settled(&mut stage);
    assert_eq!(stage.app.world().resource::<RenderOrigin>().position(), at(0.0, 0.0, 130.0));
    assert!(differences(&before, &after).into_iter().all(|by| by <= 1));
}

#[test]
#[ignore = "draws"]
fn a_wall_hides_nothing_until_the_renderer_draws_it() {
    let mut stage = stage();
    let camera = stage.camera;
    let world = stage.app.world_mut();
    let matte = MeshMaterial3d::<ShMaterial>(world.add_asset(Color::WHITE));
    let [pebble, slab] = [Vec3::splat(0.3), vec3(20.0, 20.0, 1.0)].map(Cuboid::from_size);
    let [pebble, wall] = [pebble, slab].map(|shape| Mesh3d(world.add_asset(shape)));
    world.spawn((pebble, matte, at(0.0, 0.0, -20.0)));
    let late = MeshMaterial3d::<Late>(world.add_asset(Late {}));
    let wall = world.spawn((wall, late, at(0.0, 0.0, -10.0))).id();
    let hides = |stage: &mut Offscreen| {
        stage.draw();
        stage.app.world().get::<CameraOcclusion>(camera).unwrap().stats().occluded == 1
    };
    assert!((0..20).all(|_| !hides(&mut stage)), "it has no pipeline");

    let red =
        "@fragment fn fragment() -> @location(0) vec4<f32> { return vec4(1.0, 0.0, 0.0, 1.0); }";
    let mut shaders = stage.app.world_mut().resource_mut::<Assets<Shader>>();
    shaders.insert(&LATE_SHADER, Shader::from_wgsl(red, "late.wgsl")).unwrap();
    assert!((0..500).any(|_| hides(&mut stage)));
    assert!((0..5).all(|_| hides(&mut stage)));

    let world = stage.app.world_mut();
    world.insert_resource(RenderAssetBytesPerFrame::new(0));
    let waiting = Mesh3d(world.add_asset(slab));
    let uploaded = world.entity(wall).get::<Mesh3d>().unwrap().clone();
    world.entity_mut(wall).insert(waiting);
    assert!((0..10).all(|_| !hides(&mut stage)), "its upload waits");
    stage.app.insert_resource(RenderAssetBytesPerFrame::default());
    stage.app.world_mut().entity_mut(wall).insert(uploaded);
    assert!((0..10).any(|_| hides(&mut stage)));

    let world = stage.app.world_mut();
    let opaque_render_method = OpaqueRendererMethod::Deferred;
    let deferred = world.add_asset(StandardMaterial { opaque_render_method, ..default() });
    let deferred = MeshMaterial3d::<StandardMaterial>(deferred);
    world.entity_mut(wall).remove::<MeshMaterial3d<Late>>().insert(deferred);
    assert!((0..10).all(|_| !hides(&mut stage)), "the camera has no deferred pass");
}
