//! Debugging aids that the panel and the editor can add to the picture: lines, a sphere that shows the light
//! at a point, and boxes round what occlusion culling has hidden.

use std::any::TypeId;

use bevy::camera::primitives::Aabb;
use bevy::camera::visibility::VisibleEntities;
use bevy::prelude::*;

use crate::lighting::{ShLit, ShMaterial};
use crate::occlusion::{CameraOcclusion, OcclusionSystems};
use crate::position::{RenderOrigin, WorldPosition};
use crate::render::{CullingSystems, GameCamera};
use crate::view::scene::{ViewState, ViewSystems, visible_if};

#[derive(Resource, Default)]
pub struct DebugView {
    pub shows_probe: bool,
    pub shows_physics: bool,
    /// Keeps hidden what was hidden when it was set, so that one can walk round and see it.
    pub freezes_culling: bool,
    /// Drawn once, and then cleared.
    pub lines: Vec<(WorldPosition, WorldPosition, Color)>,
}

#[derive(Component)]
#[require(WorldPosition)]
struct ProbeSphere;

pub fn plugin(app: &mut App) {
    app.init_resource::<DebugView>()
        .add_systems(Startup, spawn)
        .add_systems(Update, show_probe.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, draw_lines.in_set(ViewSystems::RenderSpace))
        .add_systems(PostUpdate, freeze_culling.after(OcclusionSystems).before(CullingSystems));
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<ShMaterial>>,
) {
    let (mesh, material) = (meshes.add(Sphere::new(0.4)), materials.add(ShMaterial::default()));
    commands.spawn((ProbeSphere, Mesh3d(mesh), MeshMaterial3d(material), ShLit::new(0.4)));
}

fn show_probe(
    view: Res<ViewState>,
    debug: Res<DebugView>,
    sphere: Single<(&mut WorldPosition, &mut Visibility), With<ProbeSphere>>,
) {
    let (mut position, mut visibility) = sphere.into_inner();
    visibility.set_if_neq(visible_if(debug.shows_probe));
    if debug.shows_probe {
        *position = view.place(view.eye.position + view.eye.rotation() * vec3(0.5, 0.0, -2.6));
    }
}

fn draw_lines(
    view: Res<ViewState>,
    origin: Res<RenderOrigin>,
    mut debug: ResMut<DebugView>,
    mut gizmos: Gizmos,
) {
    for (from, to, color) in debug.lines.drain(..) {
        let [from, to] = [from, to].map(|end| view.to_render(&origin, end) + Vec3::Y * 0.02);
        gizmos.line(from, to, color);
    }
}

fn freeze_culling(
    debug: Res<DebugView>,
    camera: Single<(&CameraOcclusion, &mut VisibleEntities), With<GameCamera>>,
    meshes: Query<(Entity, &Aabb, &GlobalTransform)>,
    mut gizmos: Gizmos,
    mut frozen: Local<Option<Vec<Entity>>>,
) {
    if !debug.freezes_culling {
        *frozen = None;
        return;
    }
    let (occlusion, mut visible) = camera.into_inner();
    let hidden = frozen.get_or_insert_with(|| {
        meshes.iter().map(|(entity, ..)| entity).filter(|entity| occlusion.hides(*entity)).collect()
    });
    visible.get_mut(TypeId::of::<Mesh3d>()).retain(|entity| !hidden.contains(entity));
    for (_, bounds, transform) in meshes.iter_many(&*hidden) {
        let local = Transform::from_translation(bounds.center.into())
            .with_scale((bounds.half_extents * 2.0).into());
        gizmos.cube(*transform * local, Color::srgb(1.0, 0.2, 0.3));
    }
}
