//! The lighting plugin's materials, against Bevy's own.

use backburn::lighting::{AddShLighting, Sh, ShLight, ShLit, ShMaterial, ShStandardMaterial, Sky};
use bevy::camera::visibility::VisibilityRange;
use bevy::core_pipeline::prepass::{DepthPrepass, MotionVectorPrepass, NormalPrepass};
use bevy::mesh::VertexAttributeValues;
use bevy::mesh::morph::{MeshMorphWeights, MorphAttributes};
use bevy::mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes};
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use crate::offscreen::Offscreen;

const SIDE: u32 = 96;

fn stage(extra: impl Bundle) -> Offscreen {
    let mut stage = Offscreen::new(
        UVec2::splat(SIDE),
        (Transform::from_xyz(0.0, 0.0, 8.0), extra),
        DefaultPlugins.build(),
    );
    stage.app.insert_resource(GlobalAmbientLight::NONE).insert_resource(Sky(Sh::ZERO));
    stage
}

/// Once every change has had time to reach the GPU.
fn settled(stage: &mut Offscreen) -> Vec<Vec3> {
    stage.picture();
    (0..10).for_each(|_| stage.draw());
    let picture = stage.picture();
    let pixel = |n| picture.get_color_at(n % SIDE, n / SIDE).unwrap().to_linear().to_vec3();
    (0..SIDE * SIDE).map(pixel).collect()
}

/// Clear on its left half.
fn half_clear() -> Image {
    let size = Extent3d { width: 2, height: 1, depth_or_array_layers: 1 };
    let texels = vec![255, 255, 255, 0, 255, 255, 255, 255];
    Image::new(size, TextureDimension::D2, texels, TextureFormat::Rgba8UnormSrgb, default())
}

/// A square in each quarter of the picture: cut out, morphed, skinned, and fading.
fn spawn_squares(world: &mut World, material: impl Bundle + Clone) {
    let square = Mesh::from(Rectangle::new(1.5, 1.5));
    let stretch = |x| MorphAttributes::new(vec3(x, x * 0.5, 0.0), Vec3::ZERO, Vec3::ZERO);
    let morphed = square.clone().with_morph_targets([1.0, 0.0, 0.0, -0.5].map(stretch).to_vec());
    let skinned = (square.clone())
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_JOINT_INDEX,
            VertexAttributeValues::Uint16x4(vec![[0; 4]; 4]),
        )
        .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, vec![[1.0, 0.0, 0.0, 0.0]; 4]);
    let [square, morphed, skinned] =
        [square, morphed, skinned].map(|mesh| Mesh3d(world.add_asset(mesh)));
    let at = |x, y| (Transform::from_xyz(x, y, 0.0), material.clone());
    let joint = Transform::from_xyz(-1.5, -1.5, 0.0).with_rotation(Quat::from_rotation_z(0.6));
    let skin = SkinnedMesh {
        inverse_bindposes: world.add_asset(SkinnedMeshInverseBindposes::from(vec![Mat4::IDENTITY])),
        joints: vec![world.spawn(joint).id()],
    };
    let fade = VisibilityRange { start_margin: 0.0..0.0, end_margin: 4.0..12.0, use_aabb: false };
    world.spawn((at(-1.5, 1.5), square.clone()));
    world.spawn((at(1.5, 1.5), morphed, MeshMorphWeights::Value { weights: vec![0.8] }));
    world.spawn((at(0.0, 0.0), skinned, skin));
    world.spawn((at(1.5, -1.5), square, fade));
}

/// Which pixels are the white of a square, with a red wall behind that must show everywhere else.
fn silhouettes(camera: impl Bundle, is_ours: bool) -> Vec<bool> {
    let mut stage = stage(camera);
    let world = stage.app.world_mut();
    let unlit = |color: Color| StandardMaterial { unlit: true, ..color.into() };
    let wall = MeshMaterial3d::<StandardMaterial>(world.add_asset(unlit(LinearRgba::RED.into())));
    let sheet = Mesh3d(world.add_asset(Rectangle::new(30.0, 30.0)));
    world.spawn((sheet, wall, Transform::from_xyz(0.0, 0.0, -2.0)));
    world.spawn(DirectionalLight { shadow_maps_enabled: true, ..default() });
    let base_color_texture = Some(world.add_asset(half_clear()));
    if is_ours {
        let mut material = ShMaterial::default();
        (material.emissive, material.alpha_cutoff) = (LinearRgba::WHITE, 0.5);
        material.base_color_texture = base_color_texture;
        let material = MeshMaterial3d::<ShMaterial>(world.add_asset(material));
        spawn_squares(world, material);
    } else {
        let alpha_mode = AlphaMode::Mask(0.5);
        let material = StandardMaterial { base_color_texture, alpha_mode, ..unlit(Color::WHITE) };
        let material = MeshMaterial3d::<StandardMaterial>(world.add_asset(material));
        spawn_squares(world, material);
    }
    let pixels = settled(&mut stage);
    assert!(pixels.iter().all(|pixel| pixel.x > 0.9), "the prepass hid part of the wall");
    pixels.iter().map(|pixel| pixel.y > 0.9).collect()
}

#[test]
#[ignore = "draws"]
fn cut_outs_morphs_skins_and_fades_cover_the_pixels_that_bevys_material_does() {
    let bevys = silhouettes((), false);
    assert!((500..1200).contains(&bevys.iter().filter(|is_square| **is_square).count()));
    assert!(silhouettes((), true) == bevys);
    assert!(silhouettes(DepthPrepass, true) == bevys);
    assert!(silhouettes((DepthPrepass, NormalPrepass, MotionVectorPrepass), true) == bevys);
}

#[test]
#[ignore = "draws"]
fn a_scene_keeps_its_standard_materials_and_gains_the_lights() {
    let mut stage = stage(());
    let world = stage.app.world_mut();
    let matte = StandardMaterial { reflectance: 0.0, ..Color::linear_rgb(0.5, 0.5, 0.5).into() };
    let material: Handle<StandardMaterial> = world.add_asset(matte);
    let ball = (Mesh3d(world.add_asset(Sphere::new(2.0))), MeshMaterial3d(material.clone()));
    let root = world.spawn((Transform::default(), Visibility::default(), children![ball])).id();
    world.spawn(DirectionalLight {
        color: LinearRgba::BLUE.into(),
        illuminance: 2000.0,
        ..default()
    });
    let plain = settled(&mut stage);

    stage.app.world_mut().entity_mut(root).insert((AddShLighting, ShLit::new(2.0)));
    assert!(settled(&mut stage) == plain);
    assert_eq!(stage.app.world().resource::<Assets<ShStandardMaterial>>().len(), 1);

    let lamp = ShLight::focus(LinearRgba::RED, 1000.0, 2000.0);
    stage.app.world_mut().spawn((lamp, Transform::from_xyz(0.0, 0.0, 900.0)));
    let middle = (SIDE * SIDE / 2 + SIDE / 2) as usize;
    let lit = settled(&mut stage)[middle];
    assert!(lit.abs_diff_eq(plain[middle] + Vec3::X * 0.5, 0.01) && lit.z > 0.1, "{lit}");

    let mut materials = stage.app.world_mut().resource_mut::<Assets<StandardMaterial>>();
    materials.get_mut(&material).unwrap().base_color = Color::linear_rgb(0.25, 0.5, 0.5);
    assert!((settled(&mut stage)[middle].x - 0.25).abs() < 0.01);
}
