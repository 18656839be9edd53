use std::any::TypeId;
use std::time::{Duration, Instant};

use bevy::asset::AssetEventSystems;
use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::{
    NoFrustumCulling, RenderLayers, VisibilitySystems, VisibleEntities,
};
use bevy::ecs::entity::EntityHashMap;
use bevy::ecs::system::SystemParam;
use bevy::math::{Affine3A, DMat4};

use bevy::mesh::skinning::SkinnedMesh;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

use super::{Bounds, Culler, OccluderMesh, Sighting};

/// Hides, for each 3D camera, the meshes that stand behind [`Occluder`]s. They still cast shadows.
pub struct OcclusionPlugin;

impl Plugin for OcclusionPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<OcclusionSettings>()
            .init_resource::<Prepared>()
            .add_message::<AssetEvent<Mesh>>()
            .configure_sets(
                PostUpdate,
                OcclusionSystems.after(VisibilitySystems::CheckVisibility).after(AssetEventSystems),
            )
            .add_systems(
                PostUpdate,
                (equip_cameras, prepare_meshes, hide_occluded).chain().in_set(OcclusionSystems),
            );
    }
}

/// Trims each camera's `VisibleEntities`, in `PostUpdate` after Bevy has filled them.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct OcclusionSystems;

/// Makes an entity hide what is behind it. The shape must lie inside something opaque that is drawn.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
#[non_exhaustive]
pub enum Occluder {
    /// A solid box, in the entity's own space.
    Box(Bounds),
    /// A simpler stand-in for what is drawn, in the entity's own space.
    Mesh(OccluderMesh),
    /// The front faces of the entity's `Mesh3d`, which must stay in the main world and keep
    /// its shape.
    OwnMesh,
}

/// On a mesh: it is never hidden. On a camera: nothing is hidden from it.
///
/// Skinned meshes, and those with `NoFrustumCulling` or no `Aabb`, are never hidden either.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component)]
pub struct NeverOccluded;

/// How [`OcclusionPlugin`] behaves.
#[derive(Resource, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OcclusionSettings {
    /// When false nothing is hidden.
    pub enabled: bool,
    /// The depth buffer's size; see [`Culler::new`].
    pub size: UVec2,
}

impl Default for OcclusionSettings {
    fn default() -> Self {
        Self { enabled: true, size: Culler::DEFAULT_SIZE }
    }
}

/// What culling did for one camera in the last frame.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct OcclusionStats {
    /// Pieces of occluders drawn.
    pub occluders: usize,
    /// Meshes left for the GPU.
    pub drawn: usize,
    /// Meshes hidden.
    pub occluded: usize,
    /// The time spent on occluders.
    pub draw_time: Duration,
    /// The time spent on meshes.
    pub test_time: Duration,
}

/// One camera's depth buffer and results. The plugin adds it to every `Camera3d`.
#[derive(Component)]
pub struct CameraOcclusion {
    culler: Culler,
    sightings: EntityHashMap<Sighting>,
    stats: OcclusionStats,
}

impl CameraOcclusion {
    /// The depth buffer.
    pub fn culler(&self) -> &Culler {
        &self.culler
    }

    /// Counts and times.
    pub fn stats(&self) -> OcclusionStats {
        self.stats
    }

    /// Whether `entity` was in the frustum but hidden.
    pub fn hides(&self, entity: Entity) -> bool {
        self.sightings.get(&entity).is_some_and(|sighting| sighting.is_hidden())
    }
}

/// The shapes behind [`Occluder::Box`] and [`Occluder::OwnMesh`].
#[derive(Resource)]
struct Prepared {
    unit_cube: Option<OccluderMesh>,
    /// `None` for a mesh that cannot occlude, so that it is reported once.
    meshes: HashMap<AssetId<Mesh>, Option<OccluderMesh>>,
}

impl Default for Prepared {
    fn default() -> Self {
        Self {
            unit_cube: OccluderMesh::cuboid(Bounds::new(Vec3::ZERO, Vec3::ONE)).ok(),
            meshes: default(),
        }
    }
}

fn equip_cameras(
    mut commands: Commands,
    settings: Res<OcclusionSettings>,
    cameras: Query<Entity, (With<Camera3d>, Without<CameraOcclusion>)>,
) {
    for camera in &cameras {
        let culler = Culler::new(settings.size);
        commands.entity(camera).insert(CameraOcclusion {
            culler,
            sightings: default(),
            stats: default(),
        });
    }
}

fn prepare_meshes(
    mut prepared: ResMut<Prepared>,
    mut events: MessageReader<AssetEvent<Mesh>>,
    assets: Option<Res<Assets<Mesh>>>,
    occluders: Query<(Entity, &Occluder, &Mesh3d)>,
) {
    for event in events.read() {
        if let AssetEvent::Modified { id }
        | AssetEvent::Removed { id }
        | AssetEvent::Unused { id } = event
        {
            prepared.meshes.remove(id);
        }
    }
    for (entity, occluder, handle) in &occluders {
        if matches!(occluder, Occluder::OwnMesh)
            && !prepared.meshes.contains_key(&handle.id())
            && let Some(mesh) = assets.as_ref().and_then(|assets| assets.get(handle))
        {
            let shape = OccluderMesh::from_mesh(mesh, false)
                .inspect_err(|error| warn!("{entity} cannot occlude: {error}"));
            prepared.meshes.insert(handle.id(), shape.ok());
        }
    }
}

type OccluderData = (
    Entity,
    &'static Occluder,
    &'static GlobalTransform,
    Option<&'static Mesh3d>,
    Option<&'static InheritedVisibility>,
    Option<&'static RenderLayers>,
    Has<SkinnedMesh>,
);

#[derive(SystemParam)]
struct Occluders<'w, 's> {
    prepared: Res<'w, Prepared>,
    assets: Option<Res<'w, Assets<Mesh>>>,
    entities: Query<'w, 's, OccluderData>,
}

impl Occluders<'_, '_> {
    /// Those that a camera draws, given its layers and its sorted list of meshes.
    fn shapes(
        &self,
        camera_layers: &RenderLayers,
        visible: &[Entity],
    ) -> Vec<(&OccluderMesh, Affine3A)> {
        let shown =
            self.entities.iter().filter(|(entity, _, _, mesh, visibility, layers, _)| match mesh {
                Some(mesh) => {
                    visible.binary_search(entity).is_ok()
                        && self.assets.as_ref().is_some_and(|assets| assets.contains(*mesh))
                }
                None => {
                    visibility.is_none_or(|visibility| visibility.get())
                        && layers.unwrap_or_default().intersects(camera_layers)
                }
            });
        shown
            .filter_map(|(_, occluder, transform, mesh, .., is_skinned)| match occluder {
                Occluder::OwnMesh if is_skinned => None,
                Occluder::Box(Bounds { min, max }) => {
                    let fit =
                        Affine3A::from_scale_rotation_translation(max - min, Quat::IDENTITY, *min);
                    Some((self.prepared.unit_cube.as_ref()?, transform.affine() * fit))
                }
                Occluder::Mesh(shape) => Some((shape, transform.affine())),
                Occluder::OwnMesh => {
                    Some((self.prepared.meshes.get(&mesh?.id())?.as_ref()?, transform.affine()))
                }
            })
            .collect()
    }
}

type CameraData = (
    &'static Camera,
    &'static GlobalTransform,
    Option<&'static RenderLayers>,
    Has<NeverOccluded>,
    &'static mut VisibleEntities,
    &'static mut CameraOcclusion,
);
type Hideable = (Without<NeverOccluded>, Without<NoFrustumCulling>, Without<SkinnedMesh>);

fn hide_occluded(
    settings: Res<OcclusionSettings>,
    occluders: Occluders,
    meshes: Query<(&Aabb, &GlobalTransform), Hideable>,
    mut cameras: Query<CameraData>,
) {
    let pool = ComputeTaskPool::try_get().map(|pool| &**pool);
    for (camera, transform, layers, opted_out, mut visible, occlusion) in &mut cameras {
        if !camera.is_active {
            continue;
        }
        let CameraOcclusion { culler, sightings, stats } = occlusion.into_inner();
        let visible = visible.get_mut(TypeId::of::<Mesh3d>());
        *stats = OcclusionStats { drawn: visible.len(), ..default() };
        let is_mirror = camera.invert_culling || transform.affine().matrix3.determinant() <= 0.0;
        if !settings.enabled || opted_out || is_mirror {
            sightings.clear();
            continue;
        }
        if culler.size() != Culler::fit(settings.size) {
            *culler = Culler::new(settings.size);
        }

        let start = Instant::now();
        let view_from_world = DMat4::from(transform.affine().as_daffine3().inverse());
        let shapes = occluders.shapes(layers.unwrap_or_default(), visible);
        let placed = shapes.iter().map(|(shape, transform)| (*shape, transform));
        stats.occluders =
            culler.draw(camera.clip_from_view().as_dmat4() * view_from_world, placed, pool);
        stats.draw_time = start.elapsed();

        let (tested, boxes): (Vec<Entity>, Vec<Bounds>) = (visible.iter())
            .filter_map(|&entity| {
                let (aabb, transform) = meshes.get(entity).ok()?;
                let bounds = Bounds { min: aabb.min().into(), max: aabb.max().into() };
                Some((entity, bounds.transformed(&transform.affine())))
            })
            .unzip();
        let mut results: Vec<Sighting> =
            tested.iter().map(|e| sightings.get(e).copied().unwrap_or_default()).collect();
        culler.test(&boxes, &mut results, pool);
        sightings.clear();
        sightings.extend(tested.into_iter().zip(results));
        visible
            .retain(|entity| !sightings.get(entity).is_some_and(|sighting| sighting.is_hidden()));
        (stats.occluded, stats.drawn) = (stats.drawn - visible.len(), visible.len());
        stats.test_time = start.elapsed() - stats.draw_time;
    }
}

#[cfg(test)]
mod tests {
    use bevy::camera::CameraPlugin;
    use bevy::camera::visibility::VisibilityRange;
    use bevy::mesh::MeshPlugin;

    use super::*;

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
}
