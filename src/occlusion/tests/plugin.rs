use std::any::TypeId;

use bevy::camera::CameraPlugin;
use bevy::camera::visibility::{RenderLayers, VisibilityRange, VisibleEntities};
use bevy::mesh::MeshPlugin;
use bevy::prelude::*;

use crate::occlusion::{Bounds, NeverOccluded, Occluder, OcclusionPlugin};

/// Bevy's own visibility systems, with a wall at z = -10, a crate at -20, and a camera at zero.
struct Street {
    app: App,
    wall: Entity,
    hidden: Entity,
    camera: Entity,
}

fn camera(z: f32) -> impl Bundle {
    let mut camera = Camera::default();
    camera.computed.clip_from_view = Projection::default().get_clip_from_view();
    (Camera3d::default(), camera, Transform::from_xyz(0.0, 0.0, z))
}

impl Street {
    fn new() -> Self {
        let mut app = App::new();
        app.add_plugins((
            MinimalPlugins,
            AssetPlugin::default(),
            TransformPlugin,
            MeshPlugin,
            CameraPlugin,
            OcclusionPlugin,
        ));
        let world = app.world_mut();
        let cube = Mesh3d(world.add_asset(Cuboid::default()));
        let wall = (
            cube.clone(),
            Occluder::OwnMesh,
            Transform::from_xyz(0.0, 0.0, -10.0).with_scale(vec3(20.0, 20.0, 1.0)),
        );
        let (wall, hidden) = (
            world.spawn(wall).id(),
            world.spawn((cube, Transform::from_xyz(0.0, 0.0, -20.0))).id(),
        );
        let camera = world.spawn(camera(0.0)).id();
        let mut street = Self { app, wall, hidden, camera };
        assert!(!street.is_drawn_by(camera));
        street
    }

    /// After one frame.
    fn is_drawn_by(&mut self, camera: Entity) -> bool {
        self.app.update();
        self.app
            .world()
            .get::<VisibleEntities>(camera)
            .unwrap()
            .get(TypeId::of::<Mesh3d>())
            .contains(&self.hidden)
    }

    fn shows_after(mut self, entity: fn(&Self) -> Entity, change: impl Bundle) -> bool {
        let entity = entity(&self);
        self.app.world_mut().entity_mut(entity).insert(change);
        self.is_drawn_by(self.camera)
    }
}

#[test]
fn each_camera_is_culled_on_its_own_and_shadows_keep_the_object() {
    let mut street = Street::new();
    assert!(street.app.world().get::<ViewVisibility>(street.hidden).unwrap().get());
    let beyond = street.app.world_mut().spawn(camera(-15.0)).id();
    assert!(street.is_drawn_by(beyond) && !street.is_drawn_by(street.camera));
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
