//! The game's lean materials. Their shaders are in `assets/render/`.

mod material;

use bevy::prelude::*;

pub(super) use self::material::*;
use super::{Graphics, ViewSystems, textures};

/// The shaders that others import, which nothing else would load.
#[derive(Resource)]
struct ShaderLibraries(#[expect(dead_code, reason = "they are only held")] [Handle<Shader>; 2]);

pub(super) fn plugin(app: &mut App) {
    let libraries =
        ["render/common.wgsl", "render/shape.wgsl"].map(|path| app.world().load_asset(path));
    let blank = app.world_mut().add_asset(textures::blank());
    let has_changed = resource_changed::<Graphics>.or_eager(resource_changed::<GroundLayers>);
    app.add_plugins(material::add_kinds)
        .insert_resource(ShaderLibraries(libraries))
        .insert_resource(GroundLayers(blank))
        .add_systems(Update, material::rebuild.run_if(has_changed).in_set(ViewSystems::Place));
}
