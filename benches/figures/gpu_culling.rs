//! Whole frames of a town with our occlusion culling, beside Bevy's own on the GPU and beside none.

use backburn::occlusion::OcclusionPlugin;
use bevy::core_pipeline::prepass::DepthPrepass;
use bevy::prelude::*;
use bevy::render::occlusion_culling::OcclusionCulling;
use bevy::render::view::NoIndirectDrawing;

use crate::measure::{best, ratio, seconds};
use crate::offscreen::Offscreen;

const BLOCKS: i16 = 12;
const SPACING_METRES: f32 = 16.0;
const FRAMES: u8 = 12;

#[derive(Clone, Copy, PartialEq)]
enum Culling {
    None,
    Ours,
    Bevys,
}

/// Blocks of houses on a grid, with ten balls of 320 triangles round each.
fn town(culling: Culling, eye: Transform) -> Offscreen {
    let plugins = DefaultPlugins.build().add(OcclusionPlugin);
    let plugins =
        if culling == Culling::Ours { plugins } else { plugins.disable::<OcclusionPlugin>() };
    let mut stage = Offscreen::new(uvec2(960, 540), eye, plugins);
    let world = stage.app.world_mut();
    if culling == Culling::Bevys {
        let mut camera = world.entity_mut(stage.camera);
        camera.remove::<NoIndirectDrawing>().insert((DepthPrepass, OcclusionCulling));
    }
    world.spawn(DirectionalLight::default());
    let material = MeshMaterial3d::<StandardMaterial>(world.add_asset(StandardMaterial::default()));
    let house = Mesh3d(world.add_asset(Cuboid::new(11.0, 16.0, 11.0)));
    let ball = Mesh3d(world.add_asset(Sphere::new(0.4).mesh().ico(3).unwrap()));
    for (x, z) in (-BLOCKS..BLOCKS).flat_map(|x| (0..2 * BLOCKS).map(move |z| (x, z))) {
        let middle = vec3(f32::from(x) + 0.5, 0.0, -f32::from(z)) * SPACING_METRES;
        world.spawn((house.clone(), material.clone(), Transform::from_translation(middle)));
        for n in 0..10u8 {
            let at = middle + Quat::from_rotation_y(f32::from(n) * 0.63) * vec3(7.9, 0.4, 0.0);
            world.spawn((ball.clone(), material.clone(), Transform::from_translation(at)));
        }
    }
    stage.picture();
    (0..FRAMES).for_each(|_| stage.draw());
    stage
}

pub fn run() {
    let street = Transform::from_xyz(0.0, 1.7, 0.0).looking_to(vec3(0.3, 0.0, -1.0), Vec3::Y);
    let above = Transform::from_xyz(0.0, 120.0, -100.0).looking_to(Vec3::NEG_Y, Vec3::NEG_Z);
    for (name, eye) in [("from the street", street), ("from straight above", above)] {
        let mut towns = [Culling::None, Culling::Ours, Culling::Bevys].map(|it| town(it, eye));
        let frames =
            |n: usize| seconds(|| (0..FRAMES).for_each(|_| towns[n].draw())) / f64::from(FRAMES);
        let [none, ours, bevys] = best(3, frames);
        ratio(&format!("{name}, ours / no culling"), [ours, none]);
        ratio(&format!("{name}, ours / Bevy's on the GPU"), [ours, bevys]);
    }
}
