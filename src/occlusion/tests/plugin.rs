//! Tests the occlusion plugin with occluders that are marked by hand. It covers several cameras,
//! and meshes that are transparent, fading, skinned or morphed.

use bevy::camera::visibility::{DynamicSkinnedMeshBounds, RenderLayers, VisibilityRange};
use bevy::ecs::entity_disabling::Disabled;
use bevy::ecs::system::RunSystemOnce;
use bevy::mesh::VertexAttributeValues;
use bevy::mesh::morph::{MeshMorphWeights, MorphAttributes};
use bevy::mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes};
use bevy::prelude::*;
use bevy::render::render_resource::Face;

use super::street::{Custom, Extension, Pooled, Street, camera};
use crate::occlusion::{Bounds, HiddenMeshes, NeverOccluded, Occluder};

#[test]
fn each_camera_is_culled_on_its_own_and_shadows_keep_the_object() {
    let mut street = Street::new();
    assert!(street.app.world().get::<ViewVisibility>(street.hidden).unwrap().get());
    let beyond = street.app.world_mut().spawn(camera(-15.0)).id();
    assert!(street.is_drawn_by(beyond) && !street.is_drawn_by(street.camera));
}

#[test]
fn a_mesh_counts_as_hidden_only_while_no_camera_draws_it() {
    let mut street = Street::new();
    let is_hidden = |street: &mut Street, entity: Entity| {
        street.app.update();
        let ask = move |hidden: HiddenMeshes| hidden.contains(entity);
        street.app.world_mut().run_system_once(ask).unwrap()
    };
    let (wall, behind) = (street.wall, street.hidden);
    assert!(is_hidden(&mut street, behind) && !is_hidden(&mut street, wall));
    let beyond = street.app.world_mut().spawn(camera(-15.0)).id();
    assert!(street.is_drawn_by(beyond) && !is_hidden(&mut street, behind));
}

#[test]
fn a_teleport_or_a_fast_turn_shows_in_the_same_frame() {
    assert!(
        Street::new().shows_after(|street| street.camera, Transform::from_xyz(0.0, 0.0, -15.0))
    );
    assert!(Street::new().shows_after(
        |street| street.camera,
        Transform::from_xyz(0.0, 0.0, -30.0).looking_to(Vec3::Z, Vec3::Y)
    ));
}

#[test]
fn an_occluder_that_the_camera_does_not_draw_hides_nothing() {
    assert!(Street::new().shows_after(|street| street.wall, RenderLayers::layer(1)));
    assert!(Street::new().shows_after(|street| street.wall, Visibility::Hidden));
    assert!(Street::new().shows_after(|street| street.wall, VisibilityRange::abrupt(0.0, 5.0)));
    assert!(Street::new().shows_after(
        |street| street.wall,
        (Occluder::Box(Bounds::new(-Vec3::ONE, Vec3::ONE)), Mesh3d::default())
    ));
}

#[test]
fn a_wall_that_is_no_longer_an_occluder_hides_nothing() {
    let mut street = Street::new();
    street.app.world_mut().entity_mut(street.wall).remove::<Occluder>();
    assert!(street.is_drawn_by(street.camera));
}

#[test]
fn a_mesh_or_a_camera_can_opt_out() {
    assert!(Street::new().shows_after(|street| street.hidden, NeverOccluded));
    assert!(Street::new().shows_after(|street| street.camera, NeverOccluded));
}

#[test]
fn a_stand_in_follows_the_visibility_of_whatever_is_over_it() {
    let mut street = Street::new();
    street.entity(street.wall).remove::<Occluder>();
    let stand_in = Occluder::Box(Bounds::new(Vec3::splat(-0.5), Vec3::splat(0.5)));
    let between = street.app.world_mut().spawn((Transform::default(), ChildOf(street.wall))).id();
    let stand_in = street.app.world_mut().spawn((stand_in, ChildOf(between))).id();
    assert!(!street.shows());
    let root = street.root_over(street.wall, ());
    for (visibility, shows) in [(Visibility::Hidden, true), (Visibility::Inherited, false)] {
        street.entity(root).insert(visibility);
        assert_eq!(street.shows(), shows);
    }
    let wall = street.wall;
    street.entity(stand_in).insert(ChildOf(wall));
    assert!(!street.shows());
    street.entity(wall).insert(Disabled);
    assert!(street.shows());
    street.entity(wall).remove::<Disabled>().insert(Pooled);
    assert!(street.shows());
    street.entity(wall).remove::<Pooled>();
    assert!(!street.shows());
    street.give_wall(StandardMaterial::from(Color::NONE));
    assert!(street.shows());
}

#[test]
fn a_wall_that_is_fading_hides_nothing() {
    for (start_margin, end_margin, shows) in
        [(0.0..1.0, 11.0..20.0, false), (0.0..1.0, 9.0..20.0, true), (5.0..11.0, 30.0..40.0, true)]
    {
        let range = VisibilityRange { start_margin, end_margin, use_aabb: false };
        assert_eq!(Street::new().shows_after(|street| street.wall, range), shows);
    }
}

#[test]
fn a_cut_out_or_see_through_material_never_occludes() {
    use AlphaMode::*;
    let modes = [Mask(0.5), Blend, Premultiplied, AlphaToCoverage, Add, Multiply];
    let others = [
        StandardMaterial { specular_transmission: 0.9, ..default() },
        StandardMaterial { depth_bias: -1e6, ..default() },
        StandardMaterial { cull_mode: Some(Face::Front), ..default() },
    ];
    let mut street = Street::new();
    for material in modes
        .map(|alpha_mode| StandardMaterial { alpha_mode, ..default() })
        .into_iter()
        .chain(others)
    {
        street.give_wall(StandardMaterial::default());
        assert!(!street.shows());
        street.give_wall(material);
        assert!(street.shows());
    }
    let still_loading = MeshMaterial3d::<StandardMaterial>::default();
    assert!(Street::new().shows_after(|street| street.wall, still_loading));
    let mut street = Street::new();
    street.give_wall(Custom { base: Color::NONE.into(), extension: Extension {} });
    assert!(street.shows());
}

#[test]
fn markers_on_a_scenes_root_apply_to_what_is_under_it() {
    let mut street = Street::new();
    street.entity(street.wall).remove::<Occluder>();
    street.root_over(street.wall, Occluder::OwnMesh);
    assert!(street.shows(), "its material is unknown");
    street.give_wall(StandardMaterial::default());
    assert!(!street.shows());
    let root = street.root_over(street.hidden, NeverOccluded);
    assert!(street.shows());
    street.entity(root).insert(Disabled);
    assert!(street.shows(), "what is under it is still drawn");
    street.entity(root).remove::<NeverOccluded>();
    assert!(!street.shows());
}

#[test]
fn a_morphed_mesh_is_tested_where_it_is_drawn_and_never_occludes() {
    let mut street = Street::new();
    let cube = Mesh::from(Cuboid::default());
    let forward = MorphAttributes::new(Vec3::Z * 20.0, Vec3::ZERO, Vec3::ZERO);
    let targets = vec![forward; cube.count_vertices()];
    let mesh = Mesh3d(street.app.world_mut().add_asset(cube.with_morph_targets(targets)));
    let owner = street.app.world_mut().spawn_empty().id();
    street.entity(street.hidden).insert((mesh, MeshMorphWeights::Reference(owner)));
    for (weight, shows) in [(0.0, false), (0.3, false), (0.6, true), (-1.0, false)] {
        street.entity(owner).insert(MorphWeights::new(vec![weight], None).unwrap());
        assert_eq!(street.shows(), shows, "at {weight}");
    }
    assert!(
        street.shows_after(|street| street.wall, MeshMorphWeights::Value { weights: vec![1.0] })
    );
}

#[test]
fn a_skinned_mesh_is_tested_by_bounds_that_follow_its_joints() {
    let mut street = Street::new();
    let world = street.app.world_mut();
    let cube = Mesh::from(Cuboid::default())
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_JOINT_INDEX,
            VertexAttributeValues::Uint16x4(vec![[0; 4]; 24]),
        )
        .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, vec![[1.0, 0.0, 0.0, 0.0]; 24]);
    let mesh = Mesh3d(world.add_asset(cube.with_generated_skinned_mesh_bounds().unwrap()));
    let inverse_bindposes =
        world.add_asset(SkinnedMeshInverseBindposes::from(vec![Mat4::IDENTITY]));
    let joint = world.spawn(Transform::from_xyz(0.0, 0.0, -30.0)).id();
    street
        .entity(street.hidden)
        .insert((mesh, SkinnedMesh { inverse_bindposes, joints: vec![joint] }));
    assert!(street.shows(), "its bounds are those of its rest pose");
    street.entity(street.hidden).insert(DynamicSkinnedMeshBounds);
    assert!(!street.shows());
    street.entity(joint).insert(Transform::from_xyz(0.0, 0.0, -5.0));
    assert!(street.shows());
}

#[test]
fn a_mesh_whose_depth_bias_draws_it_through_walls_is_never_hidden() {
    let mut street = Street::new();
    for (depth_bias, shows) in [(1e6, true), (0.0, false)] {
        let marker = StandardMaterial { depth_bias, ..default() };
        let marker = MeshMaterial3d::<StandardMaterial>(street.app.world_mut().add_asset(marker));
        street.entity(street.hidden).insert(marker);
        assert_eq!(street.shows(), shows);
    }
}

#[test]
fn an_inspector_finds_every_public_component_and_resource() {
    let street = Street::new();
    let registry = street.app.world().resource::<AppTypeRegistry>().read();
    for name in
        ["OcclusionSettings", "CameraOcclusion", "Occluder", "NeverOccludes", "NeverOccluded"]
    {
        let registration = registry.get_with_short_type_path(name).unwrap();
        assert!(registration.contains::<ReflectComponent>(), "{name}");
    }
}
