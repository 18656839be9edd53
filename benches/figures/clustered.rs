//! Bevy's clustered point lights, with `ShMaterial`'s shading and their best settings.

use bevy::asset::uuid_handle;
use bevy::light::cluster::{ClusterConfig, ClusterFarZMode, ClusterZConfig, GlobalClusterSettings};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;

use crate::measure::{best, seconds};
use crate::offscreen::Offscreen;

const SHADER: Handle<Shader> = uuid_handle!("6b0e1c1e-52a4-4d0b-8f6d-2f1f7f0c9a31");
/// The nearest box is a little further from the camera than this, and the furthest a little nearer.
const DEPTHS_METRES: [f32; 2] = [45.0, 135.0];

#[derive(Asset, TypePath, AsBindGroup, Clone)]
pub struct Clustered {}

impl Material for Clustered {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

pub struct ClusteredPlugin;

impl Plugin for ClusteredPlugin {
    fn build(&self, app: &mut App) {
        let shader = Shader::from_wgsl(include_str!("clustered.wgsl"), "clustered.wgsl");
        app.world_mut().resource_mut::<Assets<Shader>>().insert(&SHADER, shader).unwrap();
        app.add_plugins(MaterialPlugin::<Clustered>::default());
    }
}

/// Tries grids fitted to the scene's depth, filled by the CPU and by the GPU, and keeps the fastest.
pub fn tune_clusters(stage: &mut Offscreen) {
    let [first_slice_depth, far] = DEPTHS_METRES;
    let z_config = ClusterZConfig { first_slice_depth, far_z_mode: ClusterFarZMode::Constant(far) };
    let grids =
        [(8, 4, 8), (16, 9, 8), (16, 16, 16), (32, 16, 8), (32, 32, 4), (64, 32, 2), (64, 64, 1)];
    let grids = grids.map(|grid| ClusterConfig::XYZ {
        dimensions: grid.into(),
        z_config,
        dynamic_resizing: false,
    });
    let on_gpu = stage.app.world().resource::<GlobalClusterSettings>().gpu_clustering;
    let configs = grids.into_iter().chain([ClusterConfig::default()]);
    let mut expected = None;
    let mut time = |(config, filler)| {
        let world = stage.app.world_mut();
        world.entity_mut(stage.camera).insert(config);
        world.resource_mut::<GlobalClusterSettings>().gpu_clustering = filler;
        (0..4).for_each(|_| stage.draw());
        // A setting that drops lights is no faster way to draw them.
        let light = mean_light(stage);
        let is_whole = (light / *expected.get_or_insert(light) - 1.0).abs() < 0.03;
        if is_whole { best::<1>(3, |_| seconds(|| stage.draw()))[0] } else { f64::MAX }
    };
    let tried = configs.flat_map(|config| [(config, None), (config, on_gpu)]);
    let (_, fastest) =
        tried.map(|tried| (time(tried), tried)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert!(time(fastest) < f64::MAX);
    let filler = if fastest.1.is_some() { "GPU" } else { "CPU" };
    println!("  fastest: {:?}, filled by the {filler}", fastest.0);
}

pub fn mean_light(stage: &mut Offscreen) -> f64 {
    let Some(bytes) = stage.picture_within(10).and_then(|picture| picture.data) else { return 0.0 };
    let sum: f64 = bytes.chunks(4).flat_map(|pixel| &pixel[..3]).copied().map(f64::from).sum();
    sum / (bytes.len() / 4 * 3) as f64
}
