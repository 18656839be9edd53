//! Registers the components that Bevy's glTF loader makes. Bevy spawns a scene through reflection,
//! and panics on a component that is not registered, as none is in an app without
//! `reflect_auto_register`.

use bevy::animation::{AnimatedBy, AnimationTargetId};
use bevy::camera::primitives::{Aabb, CascadesFrusta, CubemapFrusta, Frustum};
use bevy::camera::visibility::{
    CascadesVisibleEntities, CubemapVisibleEntities, DynamicSkinnedMeshBounds, NoFrustumCulling,
    VisibilityClass, VisibleEntities, VisibleMeshEntities,
};
use bevy::camera::{CameraMainTextureUsages, RenderTarget};
use bevy::gltf::{
    GltfMaterialExtras, GltfMaterialName, GltfMeshExtras, GltfMeshName, GltfSceneExtras,
    GltfSceneName,
};
use bevy::light::{CascadeShadowConfig, Cascades};
use bevy::mesh::morph::MeshMorphWeights;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;
use bevy::transform::components::TransformTreeChanged;

pub fn register_scene_components(app: &mut App) {
    macro_rules! register {
        ($($kind:ty),*) => { $(app.register_type::<$kind>();)* };
    }
    register!(Name, ChildOf, Children, Transform, GlobalTransform, TransformTreeChanged);
    register!(Visibility, InheritedVisibility, ViewVisibility, VisibilityClass);
    register!(Mesh3d, MeshMaterial3d<StandardMaterial>, Aabb, NoFrustumCulling);
    register!(SkinnedMesh, DynamicSkinnedMeshBounds, MorphWeights, MeshMorphWeights);
    register!(AnimationPlayer, AnimationTargetId, AnimatedBy);
    register!(GltfExtras, GltfSceneExtras, GltfMeshExtras, GltfMaterialExtras);
    register!(GltfSceneName, GltfMeshName, GltfMaterialName);
    register!(Camera, Camera3d, Projection, Frustum, VisibleEntities);
    register!(CameraMainTextureUsages, RenderTarget);
    register!(DirectionalLight, Cascades, CascadesFrusta, CascadeShadowConfig);
    register!(CascadesVisibleEntities, PointLight, CubemapFrusta, CubemapVisibleEntities);
    register!(SpotLight, VisibleMeshEntities);
}
