//! A stage and a target, as they are once the names in the stage file have been looked up.

use bevy::prelude::*;

use super::schema::{Blend, Cull, Format};
use crate::files::BadInput;
use crate::render::draws::ViewKind;
use crate::render::material::Material;

pub const STAGE_FILE: &str = "stages.toml";
/// The target that becomes the picture under the interface.
pub const SCENE: usize = 0;
/// The window itself. It is the scene, unless that is drawn smaller.
pub const WINDOW: usize = 1;

/// An error at a line of a file of `assets/render/`.
pub fn file_error(file: &str, line: usize, cause: impl std::fmt::Display) -> BadInput {
    BadInput::new(format!("render/{file}:{line}"), cause)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    /// A share of each side of the scene.
    Scaled(f32),
    Pixels(UVec2),
}

impl Size {
    pub fn pixels(self, scene: UVec2) -> UVec2 {
        match self {
            Self::Scaled(share) => (scene.as_vec2() * share).round().as_uvec2().max(UVec2::ONE),
            Self::Pixels(pixels) => pixels,
        }
    }
}

/// A texture that stages draw into and read.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub name: String,
    pub format: Format,
    pub size: Size,
    pub samples: u32,
}

impl Target {
    pub fn screen(name: &str) -> Self {
        Self { name: name.into(), format: Format::Color, size: Size::Scaled(1.0), samples: 1 }
    }
}

/// It refers to targets by their indices in the plan's list.
#[derive(Clone, Debug, Default)]
pub struct Stage {
    pub name: String,
    /// Its line in [`STAGE_FILE`].
    pub line: usize,
    pub view: ViewKind,
    /// How far from the eye a sun's view reaches, or that of the surroundings.
    pub metres: f32,
    pub materials: Vec<&'static Material>,
    /// The full-screen shader, for a stage with no materials.
    pub shader: Option<String>,
    /// The targets that it reads, each with the name that shaders know it by.
    pub reads: Vec<(String, usize)>,
    pub write: usize,
    /// The target that `write` starts as a copy of. It is one of `reads`.
    pub copy: Option<usize>,
    pub depth: Option<usize>,
    pub writes_depth: bool,
    pub blend: Blend,
    pub cull: Cull,
    /// If there are any effects here, it runs only while one of them is on.
    pub when: Vec<&'static str>,
    pub defines: Vec<String>,
    /// Their declarations, in WGSL.
    pub constants: String,
}

impl Stage {
    pub fn problem(&self, cause: impl std::fmt::Display) -> BadInput {
        file_error(STAGE_FILE, self.line, cause)
    }

    pub fn is_reading(&self, target: usize) -> bool {
        self.reads.iter().any(|(_, read)| *read == target)
    }

    /// Its colour target, and its depth.
    pub fn attachments(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(self.write).chain(self.depth)
    }

    pub fn samples(&self, targets: &[Target]) -> u32 {
        self.depth.map_or(1, |depth| targets[depth].samples)
    }
}
