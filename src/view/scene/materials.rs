//! The materials that a stage may draw, and the vertices that each takes.

use bevy::mesh::{MeshVertexAttribute, VertexFormat};
use bevy::prelude::*;
use serde::Deserialize;

/// Bevy lays a mesh's attributes out in the order of their numbers.
pub const SOLID_VERTEX: [MeshVertexAttribute; 4] = [
    Mesh::ATTRIBUTE_POSITION,
    MeshVertexAttribute::new("packed_normal", 0x6b62_0001, VertexFormat::Snorm8x4),
    MeshVertexAttribute::new("packed_color", 0x6b62_0002, VertexFormat::Unorm8x4),
    MeshVertexAttribute::new("burn", 0x6b62_0003, VertexFormat::Sint8x4),
];
/// A vertex's column, row and level.
pub const GRID_VERTEX: MeshVertexAttribute =
    MeshVertexAttribute::new("grid_place", 0x6b62_0004, VertexFormat::Uint8x4);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GameMaterial {
    /// Small things, with light of their own.
    Loose,
    /// Houses and lamp posts, lit by the probes.
    Houses,
    Plants,
    Grass,
    /// Terrain with nothing to show but its colour.
    Ground,
    /// Terrain that shows the fire pixel by pixel.
    BurntGround,
    /// A landscape beyond the chunks.
    Horizon,
    /// The sky and its smoke, over a whole target.
    SkyPicture,
    /// That picture and the sun, wherever nothing else is.
    Sky,
    /// Pictures of far chunks.
    Woods,
    /// Pictures of single plants.
    Trees,
    Flames,
    /// Balls of smoke, for the eye or for the sun.
    Smoke,
    /// The rings of a rewind.
    Rewind,
    Particles,
    /// The hot air over flames.
    Heat,
    /// All that Bevy itself draws: entities with a `Mesh3d`, and gizmos.
    Meshes,
}

impl GameMaterial {
    /// Its shader's file, and the definition that tells it from others there. Bevy has its own.
    pub fn shader(self) -> Option<(&'static str, &'static str)> {
        Some(match self {
            Self::Loose => ("solid.wgsl", "LOOSE"),
            Self::Houses => ("solid.wgsl", "HOUSES"),
            Self::Plants => ("solid.wgsl", "PLANTS"),
            Self::Grass => ("solid.wgsl", "GRASS"),
            Self::Ground => ("ground.wgsl", "GROUND"),
            Self::BurntGround => ("ground.wgsl", "BURNT_GROUND"),
            Self::Horizon => ("horizon.wgsl", "HORIZON"),
            Self::SkyPicture => ("sky.wgsl", "PICTURE"),
            Self::Sky => ("sky.wgsl", "DOME"),
            Self::Woods => ("impostors.wgsl", "WOODS"),
            Self::Trees => ("impostors.wgsl", "TREES"),
            Self::Flames => ("flames.wgsl", "FLAMES"),
            Self::Smoke => ("smoke.wgsl", "PUFFS"),
            Self::Rewind => ("rewind.wgsl", "RINGS"),
            Self::Particles => ("particles.wgsl", "PARTICLES"),
            Self::Heat => ("particles.wgsl", "HEAT"),
            Self::Meshes => return None,
        })
    }

    /// The attributes of a vertex, from location 0.
    pub fn vertex(self) -> Vec<VertexFormat> {
        match self {
            Self::Loose | Self::Houses | Self::Plants | Self::Grass => {
                SOLID_VERTEX.map(|attribute| attribute.format).into()
            }
            Self::Ground | Self::BurntGround => vec![GRID_VERTEX.format],
            Self::Horizon => SOLID_VERTEX[..3].iter().map(|attribute| attribute.format).collect(),
            Self::Sky => vec![Mesh::ATTRIBUTE_POSITION.format],
            // The rest are the frame's quads.
            _ => vec![VertexFormat::Float32x4; 3],
        }
    }
}
