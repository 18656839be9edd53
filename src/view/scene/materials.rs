//! The game's materials, by the names that `assets/render/stages.toml` knows them by.

use bevy::mesh::VertexFormat::{self, Float32x3, Snorm8x4, Uint8x4, Unorm8x4};

use crate::render::{BEVY_MESHES, Material, QUAD_VERTEX, SOLID_VERTEX, TEXTURED_VERTEX};

const FAR_VERTEX: &[VertexFormat] = &[Float32x3, Snorm8x4, Unorm8x4];

/// Small things that move. Each has lighting of its own.
pub static LOOSE: Material = Material::new("loose", "solid.wgsl", "LOOSE", SOLID_VERTEX);
/// Buildings and other large things, which are lit by the probes and can char.
pub static HOUSES: Material = Material::new("houses", "solid.wgsl", "HOUSES", SOLID_VERTEX);
/// A level's own models. Those with cut-outs cost more, since their pixels are shaded before the depth test.
pub static MODELS: Material =
    Material::new("houses", "models.wgsl", "MODELS", TEXTURED_VERTEX).textured();
pub static CUT_OUT_MODELS: Material =
    Material::new("houses", "models.wgsl", "MODELS CUT_OUT", TEXTURED_VERTEX).textured();
pub static PLANTS: Material = Material::new("plants", "solid.wgsl", "PLANTS", SOLID_VERTEX);
pub static GRASS: Material = Material::new("grass", "grass.wgsl", "GRASS", &[Float32x3, Snorm8x4]);
/// Terrain with only wild covers, such as grass and forest.
pub static WILD_GROUND: Material =
    Material::new("ground", "ground.wgsl", "WILD_GROUND", &[Uint8x4]);
/// Terrain that also has roads, stone or wheat.
pub static GROUND: Material = Material::new("ground", "ground.wgsl", "PLAIN_GROUND", &[Uint8x4]);
/// Terrain that also shows fire, water or digging.
pub static BURNT_GROUND: Material =
    Material::new("burnt_ground", "ground.wgsl", "BURNT_GROUND", &[Uint8x4]);
/// The land beyond the chunks, and the plants on it.
pub static FAR_GROUND: Material =
    Material::new("horizon", "horizon.wgsl", "FAR_GROUND", FAR_VERTEX).textured();
pub static FAR_PLANTS: Material =
    Material::new("horizon", "horizon.wgsl", "FAR_PLANTS", FAR_VERTEX).textured();
/// The sky and its smoke, drawn over the whole of a small target.
pub static SKY_PICTURE: Material = Material::new("sky_picture", "sky.wgsl", "PICTURE", QUAD_VERTEX);
/// That picture enlarged, with the sun, wherever nothing else is.
pub static SKY: Material = Material::new("sky", "sky.wgsl", "DOME", &[Float32x3]);
/// Impostors of whole chunks.
pub static WOODS: Material = Material::new("woods", "impostors.wgsl", "WOODS", QUAD_VERTEX);
/// Impostors of single plants.
pub static TREES: Material = Material::new("trees", "impostors.wgsl", "TREES", QUAD_VERTEX);
pub static FLAMES: Material = Material::new("flames", "flames.wgsl", "FLAMES", QUAD_VERTEX);
/// Balls of smoke, as the eye or the sun sees them.
pub static SMOKE: Material = Material::new("smoke", "smoke.wgsl", "PUFFS", QUAD_VERTEX);
/// The rings of a rewind.
pub static REWIND: Material = Material::new("rewind", "rewind.wgsl", "RINGS", QUAD_VERTEX);
pub static PARTICLES: Material =
    Material::new("particles", "particles.wgsl", "PARTICLES", QUAD_VERTEX);
/// The hot air over flames.
pub static HEAT: Material = Material::new("heat", "particles.wgsl", "HEAT", QUAD_VERTEX);

pub static ALL: &[&Material] = &[
    &LOOSE,
    &HOUSES,
    &MODELS,
    &CUT_OUT_MODELS,
    &PLANTS,
    &GRASS,
    &WILD_GROUND,
    &GROUND,
    &BURNT_GROUND,
    &FAR_PLANTS,
    &FAR_GROUND,
    &SKY_PICTURE,
    &SKY,
    &WOODS,
    &TREES,
    &FLAMES,
    &SMOKE,
    &REWIND,
    &PARTICLES,
    &HEAT,
    &BEVY_MESHES,
];
