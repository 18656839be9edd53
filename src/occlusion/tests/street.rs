//! An app with a camera, a wall and a crate behind it, for the tests of the plugin.

use std::any::TypeId;

use bevy::camera::CameraPlugin;
use bevy::camera::visibility::VisibleEntities;
use bevy::mesh::MeshPlugin;
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;

use crate::occlusion::{Occluder, OccluderMaterialPlugin, OcclusionPlugin};

/// Bevy's own visibility systems, with a wall at z = -10, a crate at -20, and a camera at zero.
pub struct Street {
    pub app: App,
    pub wall: Entity,
    pub hidden: Entity,
    pub camera: Entity,
}

#[derive(Asset, TypePath, AsBindGroup, Clone)]
pub struct Extension {}

impl MaterialExtension for Extension {}

/// A host's own way to disable an entity.
#[derive(Component)]
pub struct Pooled;

pub type Custom = ExtendedMaterial<StandardMaterial, Extension>;

pub fn camera(z: f32) -> impl Bundle {
    let mut camera = Camera::default();
    camera.computed.clip_from_view = Projection::default().get_clip_from_view();
    (Camera3d::default(), camera, Transform::from_xyz(0.0, 0.0, z))
}

impl Street {
    pub fn new() -> Self {
        let mut app = App::new();
        app.world_mut().register_disabling_component::<Pooled>();
        app.add_plugins((
            MinimalPlugins,
            AssetPlugin::default(),
            TransformPlugin,
            MeshPlugin,
            CameraPlugin,
            OcclusionPlugin,
            OccluderMaterialPlugin::<Custom>::extended(),
        ));
        app.init_asset::<StandardMaterial>().init_asset::<Custom>().init_asset::<Image>();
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
    pub fn is_drawn_by(&mut self, camera: Entity) -> bool {
        self.app.update();
        self.app
            .world()
            .get::<VisibleEntities>(camera)
            .unwrap()
            .get(TypeId::of::<Mesh3d>())
            .contains(&self.hidden)
    }

    pub fn shows(&mut self) -> bool {
        self.is_drawn_by(self.camera)
    }

    pub fn entity(&mut self, entity: Entity) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(entity)
    }

    pub fn give_wall<M: Material>(&mut self, material: M) {
        let material = MeshMaterial3d::<M>(self.app.world_mut().add_asset(material));
        self.entity(self.wall).insert(material);
    }

    /// Puts an entity two levels under a new root, as a scene would.
    pub fn root_over(&mut self, entity: Entity, marker: impl Bundle) -> Entity {
        let (world, node) = (self.app.world_mut(), (Transform::default(), Visibility::default()));
        let middle = world.spawn(node).add_child(entity).id();
        world.spawn((node, marker)).add_child(middle).id()
    }

    pub fn shows_after(mut self, entity: fn(&Self) -> Entity, change: impl Bundle) -> bool {
        let entity = entity(&self);
        self.app.world_mut().entity_mut(entity).insert(change);
        self.is_drawn_by(self.camera)
    }
}
