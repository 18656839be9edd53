//! The buildings of the far land. Each is one of a few plain houses, stretched to its size.

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::selection::FarLand;
use super::tile::FarBuilding;
use crate::position::RenderOrigin;
use crate::render::{
    CameraCulling, Draw, DrawList, FLOOR_CORNERS, Instance, LodMesh, MeshBuilder, QUAD_CORNERS, Rgb,
};
use crate::view::scene::{ShadowId, ViewState, materials, palette};
use crate::view::terrain::Terrain;
use crate::world::ThingKind;

/// A house that would be narrower than this is drawn larger, so that a village shows from any height.
const MIN_PIXELS: f32 = 2.5;
const MAX_ENLARGEMENT: f32 = 3.0;
/// A ruin has this share of its house's height, and of its brightness.
const RUIN_SHARE: f32 = 0.22;

/// With thatch, and with each colour of shingles.
#[derive(Resource)]
pub struct BuildingMeshes([LodMesh; 3]);

/// Its walls are a metre each way, and its ridge runs along x.
fn house(roof: Rgb) -> MeshBuilder {
    const RIDGE: f32 = 1.75;
    let mut builder = MeshBuilder::default();
    let level = |y: f32| FLOOR_CORNERS.map(|at| vec3(at.x / 2.0, y, at.y / 2.0));
    builder.loft(&level(-0.4), &level(1.0), palette::PLASTERS[0]);
    for turn in [0.0, std::f32::consts::PI] {
        builder.transform = Affine3A::from_rotation_y(turn);
        let slope =
            [(-0.54, 0.92, 0.58), (0.54, 0.92, 0.58), (0.54, RIDGE, 0.0), (-0.54, RIDGE, 0.0)];
        builder.is_emissive = false;
        builder.face(&slope.map(Vec3::from), roof);
        let gable = [vec3(0.5, 1.0, 0.5), vec3(0.5, 1.0, -0.5), vec3(0.5, RIDGE, 0.0)];
        builder.face(&gable, palette::PLASTERS[0]);
        builder.is_emissive = true;
        let window = QUAD_CORNERS.map(|at| vec3(0.25 + at.x * 0.05, 0.45 + at.y * 0.12, 0.51));
        builder.face(&window, palette::LAMPLIGHT);
    }
    builder
}

impl FromWorld for BuildingMeshes {
    fn from_world(world: &mut World) -> Self {
        Self([palette::THATCH, palette::SHINGLES[0], palette::SHINGLES[1]].map(|roof| {
            let built = house(roof).finish(0.0..=0.0).expect("a house has faces");
            built.upload(&mut world.resource_mut())
        }))
    }
}

pub fn draw(
    view: Res<ViewState>,
    origin: Res<RenderOrigin>,
    culling: Res<CameraCulling>,
    terrain: Res<Terrain>,
    land: Res<FarLand>,
    meshes: Res<BuildingMeshes>,
    mut list: ResMut<DrawList>,
) {
    for (key, _, loaded) in land.drawn() {
        let corner = view.to_render(&origin, key.corner());
        for FarBuilding { chunk, thing, foot } in &loaded.tile.buildings {
            let (foot, (half, ridge)) = (corner + foot, thing.ridge_plan());
            if terrain.get(*chunk).is_some()
                || !culling.is_in_frustum(foot, thing.metres().length())
            {
                continue;
            }
            let pixels = 2.0 * half.y * culling.focal_pixels / foot.distance(culling.eye);
            let share = if view.frame.burn.is_standing(*chunk, thing) { 1.0 } else { RUIN_SHARE };
            let size = vec3(2.0 * half.x, thing.metres().y * share, 2.0 * half.y)
                * (MIN_PIXELS / pixels).clamp(1.0, MAX_ENLARGEMENT);
            let pose =
                Affine3A::from_scale_rotation_translation(size, thing.rotation() * ridge, foot);
            let mut instance = Instance::new(pose, ShadowId::GROUND.0);
            instance.tint = share;
            let roof =
                if thing.kind == ThingKind::ThatchedHouse { 0 } else { 1 + thing.variant / 8 % 2 };
            let draw = Draw::with_lod(
                &materials::HOUSES,
                &meshes.0[usize::from(roof)],
                instance,
                0.0,
                1.0,
            );
            list.eye.draws.push(Draw { batch: 1 + roof, ..draw });
        }
    }
}
