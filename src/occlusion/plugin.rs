//! The plugin, which lists the steps of a frame in order.

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::mesh::mark_3d_meshes_as_changed_if_their_assets_changed;
use bevy::prelude::*;
use bevy_light::SimulationLightSystems;

use super::camera::{CameraOcclusion, add_camera_occlusion, hide_occluded};
use super::occludees::{DepthBiased, MorphBounds, NeverOccluded, forget_biased, measure_morphs};
use super::occluders::{
    Candidates, MeshCache, NeverOccludes, Occluder, add_known_materials, connect_renderer,
    find_undrawn, forget_stale_answers, gather_occluders, pick_occluders, prepare_meshes,
};
use super::settings::{OcclusionSettings, OcclusionSystems};
use super::shadows::hide_shadowed;

/// Hides, for each 3D camera, the meshes that stand behind others. They still cast shadows, unless
/// they are behind others from the light too.
///
/// # Shadows
///
/// A mesh that stands wholly in an occluder's shadow adds nothing to a shadow map, so it is left out of each cascade of each directional light.
/// The occluders are those that the camera draws and that cast shadows, seen from the light. Each light has the same `budget` as a camera for
/// drawing them. `OcclusionSettings::culls_shadow_casters` switches this off, as does `NeverOccluded` on a light. Point and spot lights are left alone.
/// For a shadow map that you draw yourself, give a `Culler` the light's matrix.
///
/// # Which meshes occlude
///
/// Each camera picks from the opaque meshes that it draws, as [`AutomaticOccluders`](super::AutomaticOccluders) says.
/// After eight frames in a row that cost more than they saved, a camera rests. It tries again after 4 frames, and then at
/// longer gaps of up to 32. `NeverOccludes` keeps a mesh or a scene from being picked.
///
/// `Occluder` marks an occluder by hand: `OwnMesh`, or a `Box` or `Mesh` that stands in for something finer. A marked occluder
/// counts whatever it costs. While a camera has one, it draws its whole buffer and is not cut short by the budget.
///
/// A mesh is prepared once, on the async pool, and occludes when that is done. Only 256 triangles are prepared within a
/// frame. A picked mesh that changes is left alone until it has held still for 30 frames, and a large marked one
/// for one frame.
///
/// # What Bevy can do to a mesh
///
/// | | As an occluder | As something to hide |
/// |---|---|---|
/// | `Visibility`, its own or an ancestor's; `RenderLayers`; `Disabled` | Counts only for a camera that shows it | Bevy leaves it out |
/// | `VisibilityRange` | Does not count while it fades | Tested as usual |
/// | A material that is cut out, see-through, front-culled without a mirror, biased away, or waiting for a texture | Never counts | Tested as usual |
/// | A pipeline that is compiling or has failed, an upload that waits, or a deferred material with no deferred pass | Counts only once the renderer has drawn it, and not for two frames after its mesh or material changes | Tested as usual |
/// | A depth bias toward the camera | Counts as usual | Never hidden |
/// | A skin | Only a stand-in counts | Tested if it has `DynamicSkinnedMeshBounds`, as glTF skins do |
/// | Morph targets | Only a stand-in counts | Its bounds grow by the weights. With a skin as well, it is never hidden while a weight is not zero. |
/// | `NoFrustumCulling`, a `ForwardDecal`, or no `Aabb` | Without an `Aabb`, only if marked | Never hidden |
/// | A mirroring transform | Counts from the side that Bevy draws | Tested as usual |
/// | `NoCpuCulling` | Never counts | Never hidden |
/// | A mesh kept only in the main world | Never counts | Bevy does not draw it |
/// | A marker on a scene's root | `Occluder::OwnMesh` stands for each opaque mesh under it | `NeverOccluded` covers all under it |
///
/// A stand-in on a mesh's child follows that mesh. One on a scene's root waits until every mesh in view under it is drawn, and
/// for a streamed scene, until those have arrived. A stand-in under a disabled entity does not count.
///
/// For a material of your own, add an `OccluderMaterialPlugin`:
/// `extended()` for an extension of `StandardMaterial`, or `culling` with the faces that it leaves out. With
/// `default()`, only its convex solids are picked. Without one the material is taken as opaque where you put an
/// `Occluder` by hand, and is passed over elsewhere. One with its own vertex shader is never picked.
///
/// # Limits
///
/// - Where the faces culled are not known, a mirrored occluder counts only if it is two-sided, or convex and clear of the camera.
///   Mirror cameras are not culled.
/// - Pieces that meet without sharing their vertices, as at a T-junction, leave a line of open pixels. So do pieces that
///   overlap by less than a pixel. Closed pieces join only along the sides of their own bounds.
/// - The buffer is `Culler::DEFAULT_SIZE` unless set, which is 320 by 192. Read its size rather than assume it.
/// - Projections must have reverse depth, as Bevy's do. Any other perspective is logged as an error, and hides nothing.
#[derive(Debug, Default)]
#[doc(alias("occlusion culling", "visibility", "software occlusion"))]
pub struct OcclusionPlugin;

impl Plugin for OcclusionPlugin {
    fn build(&self, app: &mut App) {
        let cull = (
            add_camera_occlusion,
            forget_biased,
            gather_occluders,
            pick_occluders,
            prepare_meshes,
            forget_stale_answers,
            find_undrawn,
            measure_morphs,
            hide_occluded,
            hide_shadowed,
        );
        app.register_type::<OcclusionSettings>()
            .register_type::<CameraOcclusion>()
            .register_type::<Occluder>()
            .register_type::<NeverOccludes>()
            .register_type::<NeverOccluded>()
            .init_resource::<OcclusionSettings>()
            .init_resource::<Candidates>()
            .init_resource::<MorphBounds>()
            .init_resource::<DepthBiased>()
            .add_plugins(add_known_materials)
            .init_resource::<MeshCache>()
            .add_message::<AssetEvent<Mesh>>()
            .configure_sets(
                PostUpdate,
                OcclusionSystems
                    .after(VisibilitySystems::CheckVisibility)
                    .after(SimulationLightSystems::CheckLightVisibility)
                    .after(AssetEventSystems)
                    .after(mark_3d_meshes_as_changed_if_their_assets_changed),
            )
            .add_systems(PostUpdate, cull.chain().in_set(OcclusionSystems));
        #[cfg(feature = "gltf")]
        app.add_systems(PostUpdate, super::hidden::tell_streaming.after(OcclusionSystems));
    }

    fn finish(&self, app: &mut App) {
        connect_renderer(app);
    }
}
