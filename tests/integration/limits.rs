//! Every pipeline, on a device that has only WebGPU's default limits. Metal has as few samplers.

use backburn::lighting::{Sh, ShLit, ShMaterial, ShStandardMaterial, Sky};
use bevy::core_pipeline::prepass::{DepthPrepass, MotionVectorPrepass, NormalPrepass};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::render_resource::{CachedPipelineState, PipelineCache, WgpuLimits};
use bevy::render::renderer::RenderDevice;
use bevy::render::settings::{WgpuSettings, WgpuSettingsPriority};

use crate::harness::Home;
use crate::offscreen::Offscreen;

#[test]
#[ignore = "draws"]
fn the_games_stages_fit_at_both_qualities() {
    let home = Home::new();
    home.record("a", "wait 0.1");
    // A quality's pipelines are all made at once, and the command stops if one is refused.
    for quality in ["low", "high"] {
        let arguments =
            format!("shot a --at 0 --out {quality}.png --size 160x90 --quality {quality}");
        let output = home.command(&arguments).env("WGPU_SETTINGS_PRIO", "webgpu").output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !log.contains("ERROR"), "{quality}: {log}");
        let picture = image::open(home.path(&format!("{quality}.png"))).unwrap().into_rgb8();
        assert!(picture.iter().filter(|channel| **channel > 20).count() > picture.len() / 2);
    }
}

#[test]
#[ignore = "draws"]
fn the_lighting_materials_fit_with_shadows_prepasses_and_tone_mapping() {
    let device = WgpuSettings { priority: WgpuSettingsPriority::WebGPU, ..default() };
    let eye = Transform::from_xyz(0.0, 0.0, 4.0);
    let mut stage = Offscreen::on_device(uvec2(128, 32), eye, DefaultPlugins.build(), device);
    let world = stage.app.world_mut();
    let limits = world.resource::<RenderDevice>().limits();
    assert_eq!(limits, WgpuLimits::default());
    assert_eq!(limits.max_samplers_per_shader_stage, 16);
    let prepasses = (DepthPrepass, NormalPrepass, MotionVectorPrepass);
    world.entity_mut(stage.camera).insert((Tonemapping::TonyMcMapface, prepasses));
    // All that shows is then the light of the plugin.
    world.insert_resource(GlobalAmbientLight::NONE);
    world.insert_resource(Sky(Sh::ambient(Vec3::X)));
    world.spawn(DirectionalLight { illuminance: 0.0, shadow_maps_enabled: true, ..default() });

    let white = Some(world.add_asset(Image::default()));
    let square = Mesh::from(Rectangle::new(2.0, 2.0)).with_generated_tangents().unwrap();
    let square = Mesh3d(world.add_asset(square));
    let at = |n: u8| (square.clone(), Transform::from_xyz(f32::from(n) * 2.5 - 5.0, 0.0, 0.0));
    let textured = StandardMaterial { base_color_texture: white.clone(), ..default() };
    let kinds = [
        StandardMaterial { alpha_mode: AlphaMode::Mask(0.5), ..textured.clone() },
        StandardMaterial { alpha_mode: AlphaMode::Blend, ..textured.clone() },
        StandardMaterial { specular_transmission: 0.2, diffuse_transmission: 0.2, ..default() },
        StandardMaterial {
            clearcoat: 0.5,
            clearcoat_normal_texture: white.clone(),
            anisotropy_strength: 0.5,
            normal_map_texture: white.clone(),
            ..textured
        },
    ];
    for (n, base) in (0..).zip(kinds) {
        let material = world.add_asset(ShStandardMaterial { base, ..default() });
        world.spawn((at(n), MeshMaterial3d::<ShStandardMaterial>(material)));
    }
    let mut lean = ShMaterial::default();
    (lean.base_color_texture, lean.alpha_cutoff) = (white, 0.5);
    let lean = MeshMaterial3d::<ShMaterial>(world.add_asset(lean));
    world.spawn((at(4), lean, ShLit::new(1.0)));

    let all_are_red = |picture: Image| {
        [16, 40, 64, 88, 112].into_iter().all(|x| {
            let color = picture.get_color_at(x, 16).unwrap().to_linear();
            color.red > 0.1 && color.red > 2.0 * color.blue
        })
    };
    assert!((0..50).any(|_| all_are_red(stage.picture())));
    assert_eq!(stage.app.should_exit(), None);
    let pipelines = stage.app.sub_app(RenderApp).world().resource::<PipelineCache>();
    for pipeline in pipelines.pipelines() {
        assert!(matches!(pipeline.state, CachedPipelineState::Ok(_)), "{:?}", pipeline.descriptor);
    }
}
