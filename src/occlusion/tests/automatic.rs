//! Tests of the occlusion plugin when it picks occluders automatically.

use std::time::Duration;

use bevy::asset::RenderAssetUsages;
use bevy::ecs::entity_disabling::Disabled;
use bevy::prelude::*;
use bevy::render::render_resource::Face;

use super::street::{Custom, Extension, Street};
use crate::occlusion::occluders::{HasRenderer, Readiness};
use crate::occlusion::*;

impl Street {
    /// Nothing is marked, and neither the budget nor the cost of culling depends on the machine.
    fn unmarked() -> Self {
        let mut street = Self::new();
        street.entity(street.wall).remove::<Occluder>();
        street.give_wall(StandardMaterial::default());
        street.automatic().budget = Duration::MAX;
        street.automatic().cost_per_mesh = Duration::MAX;
        street
    }

    fn automatic(&mut self) -> &mut AutomaticOccluders {
        &mut self.app.world_mut().resource_mut::<OcclusionSettings>().into_inner().automatic
    }

    fn is_resting(&mut self) -> bool {
        self.app.update();
        self.entity(self.camera).get::<CameraOcclusion>().unwrap().stats().is_resting
    }

    /// After a frame with a renderer, which then says that it draws all or nothing.
    fn shows_with_renderer(&mut self, draws: bool) -> bool {
        self.app.insert_resource(HasRenderer);
        let shows = self.shows();
        let drawn = self.app.world_mut().get_mut::<Readiness>(self.camera).unwrap().into_inner();
        drawn.confirmed = drawn.asked.iter().filter(|_| draws).map(|(mesh, _)| *mesh).collect();
        shows
    }

    fn wall_mesh(&mut self) -> Mut<'_, Mesh> {
        let id = self.entity(self.wall).get::<Mesh3d>().unwrap().id();
        let meshes = self.app.world_mut().resource_mut::<Assets<Mesh>>();
        meshes.map_unchanged(|meshes| meshes.get_mut(id).unwrap().into_inner())
    }
}

#[test]
fn a_large_opaque_mesh_occludes_with_nothing_marked() {
    let mut street = Street::unmarked();
    assert!(!street.shows());
    street.automatic().min_size = 3.0;
    assert!(street.shows(), "it is 2.4 screens high");
    street.automatic().min_size = 2.0;
    assert!(!street.shows());
    street.automatic().enabled = false;
    assert!(street.shows());
}

#[test]
fn what_may_be_seen_through_is_never_picked() {
    let mut street = Street::unmarked();
    let root = street.root_over(street.wall, NeverOccludes);
    assert!(street.shows());
    street.entity(root).insert(Disabled);
    assert!(street.shows(), "what is under it is still drawn");
    street.entity(root).remove::<(NeverOccludes, Disabled)>();
    assert!(!street.shows());
    street.give_wall(StandardMaterial { alpha_mode: AlphaMode::Mask(0.5), ..default() });
    assert!(street.shows());
    street.entity(street.wall).remove::<MeshMaterial3d<StandardMaterial>>();
    assert!(street.shows(), "its material is unknown");
    street.give_wall(Custom { base: default(), extension: Extension {} });
    assert!(!street.shows());
    street.give_wall(StandardMaterial::from(Color::NONE));
    assert!(street.shows(), "either of its materials may be drawn");
}

#[test]
fn a_mesh_that_bevy_does_not_draw_is_never_picked() {
    let mut street = Street::unmarked();
    let texture = street.app.world().resource::<Assets<Image>>().reserve_handle();
    street.give_wall(StandardMaterial::from(texture.clone()));
    assert!(street.shows(), "its texture has not come");
    street.app.world_mut().resource_mut::<Assets<Image>>().insert(&texture, default()).unwrap();
    assert!(!street.shows());

    let mut collider = Mesh::from(Cuboid::default());
    collider.asset_usage = RenderAssetUsages::MAIN_WORLD;
    let collider = Mesh3d(street.app.world_mut().add_asset(collider));
    assert!(street.shows_after(|street| street.wall, collider));
}

#[test]
fn an_outline_hull_does_not_hide_what_is_inside_it() {
    let mut street = Street::unmarked();
    street.entity(street.wall).remove::<MeshMaterial3d<StandardMaterial>>();
    for (cull_mode, shows) in [(Face::Back, false), (Face::Front, true)] {
        let base = StandardMaterial { cull_mode: Some(cull_mode), ..default() };
        street.give_wall(Custom { base, extension: Extension {} });
        assert_eq!(street.shows(), shows);
    }
}

#[test]
fn a_marked_scene_leaves_out_what_never_occludes() {
    let mut street = Street::unmarked();
    street.root_over(street.wall, Occluder::OwnMesh);
    assert!(!street.shows());
    assert!(street.shows_after(|street| street.wall, NeverOccludes));
}

#[test]
fn a_stand_in_for_a_scene_that_is_drawn_inside_out_hides_nothing_within_it() {
    let mut street = Street::unmarked();
    street.automatic().enabled = false;
    let room = Occluder::Box(Bounds::new(vec3(-9.0, -9.0, -30.0), vec3(9.0, 9.0, -10.0)));
    let root = street.root_over(street.wall, room);
    assert!(!street.shows());
    street.entity(root).insert(Transform::from_scale(vec3(-1.0, 1.0, 1.0)));
    assert!(street.shows());
}

#[test]
fn a_camera_rests_while_culling_does_not_pay_and_marked_occluders_go_on() {
    let mut street = Street::unmarked();
    assert!((0..20).all(|_| !street.is_resting()));
    street.automatic().cost_per_mesh = Duration::ZERO;
    street.automatic().cost_per_thousand_vertices = Duration::ZERO;
    street.automatic().smooth_frame = Duration::MAX;
    assert!((0..20).any(|_| street.is_resting()));
    assert!(street.shows());
    assert!(!street.shows_after(|street| street.wall, Occluder::OwnMesh));
}

#[test]
fn a_large_mesh_is_prepared_off_the_frame_and_forgotten_as_soon_as_it_changes() {
    let mut street = Street::unmarked();
    let panel = Plane3d::new(Vec3::Z, Vec2::splat(0.5)).mesh().subdivisions(40);
    let panel = Mesh3d(street.app.world_mut().add_asset(panel));
    street.entity(street.wall).insert((panel, Occluder::OwnMesh));
    assert!(street.shows());
    assert!((0..100_000).any(|_| !street.shows()));
    street.wall_mesh().translate_by(Vec3::X);
    assert!((0..100).all(|_| street.shows()));
}

#[test]
fn a_mesh_that_keeps_changing_is_not_picked_until_it_settles() {
    let mut street = Street::unmarked();
    for _ in 0..5 {
        street.wall_mesh().translate_by(Vec3::ZERO);
        assert!(street.shows());
    }
    assert!((0..100).any(|_| !street.shows()));
}

#[test]
fn a_mirrored_panel_occludes_from_the_side_that_bevy_draws() {
    let (front, back) = (Some(Face::Front), Some(Face::Back));
    // The first two are how Bevy's glTF loader draws a mirrored node.
    for (cull_mode, faces_the_camera, shows) in [
        (front, true, false),
        (front, false, true),
        (back, true, true),
        (back, false, false),
        (None, true, false),
        (None, false, false),
    ] {
        let mut street = Street::unmarked();
        let normal = if faces_the_camera { Vec3::Z } else { Vec3::NEG_Z };
        let panel =
            Mesh3d(street.app.world_mut().add_asset(Plane3d::new(normal, Vec2::splat(9.0))));
        street.give_wall(StandardMaterial { cull_mode, ..default() });
        let mirrored = Transform::from_xyz(0.0, 0.0, -10.0).with_scale(vec3(-1.0, 1.0, 1.0));
        assert_eq!(street.shows_after(|street| street.wall, (panel, mirrored)), shows);
    }
}

#[test]
fn a_box_with_no_thickness_occludes() {
    let flat = Occluder::Box(Bounds::new(vec3(-0.5, -0.5, 0.0), vec3(0.5, 0.5, 0.0)));
    assert!(!Street::new().shows_after(|street| street.wall, flat));
}

#[test]
fn a_wall_occludes_only_while_the_renderer_draws_it_as_it_now_is() {
    let mut under_a_stand_in = Street::unmarked();
    under_a_stand_in.automatic().enabled = false;
    let inside = Occluder::Box(Bounds::new(vec3(-9.0, -9.0, -10.2), vec3(9.0, 9.0, -9.8)));
    under_a_stand_in.root_over(under_a_stand_in.wall, inside);
    for mut street in [Street::new(), Street::unmarked(), under_a_stand_in] {
        let answers = [false, false, true, true, false, true, true];
        let shown = answers.map(|draws| street.shows_with_renderer(draws));
        assert_eq!(shown, [true, true, true, false, false, true, false]);
        // What the renderer says in the frame of a change is of the mesh as it was.
        street.entity(street.wall).get_mut::<Mesh3d>().unwrap().set_changed();
        assert_eq!([(); 3].map(|()| street.shows_with_renderer(true)), [true, true, false]);
    }
}

#[test]
fn a_resting_camera_comes_back_though_its_picks_must_wait_for_the_renderer() {
    let mut street = Street::unmarked();
    street.automatic().smooth_frame = Duration::MAX;
    assert!((0..40).all(|_| street.shows_with_renderer(false)));
    assert!((0..40).any(|_| !street.shows_with_renderer(true)));
    assert!((0..40).all(|_| !street.shows_with_renderer(true)));
}

#[test]
fn a_wall_hides_nothing_from_the_frame_in_which_its_pipeline_is_dropped() {
    use bevy_shader::Shader;
    let reload: fn(&mut Street) = |street| {
        _ = street.app.world_mut().write_message(AssetEvent::<Shader>::Modified { id: default() })
    };
    let antialias: fn(&mut Street) =
        |street| _ = street.entity(street.camera).insert(Msaa::Sample8);
    for change in [reload, antialias] {
        let mut street = Street::new();
        street.app.add_message::<AssetEvent<Shader>>();
        (0..4).for_each(|_| _ = street.shows_with_renderer(true));
        assert!(!street.shows_with_renderer(true));
        change(&mut street);
        assert_eq!([(); 4].map(|()| street.shows_with_renderer(true)), [true, true, true, false]);
    }
}
