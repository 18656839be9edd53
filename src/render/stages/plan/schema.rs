//! The layout of `stages.toml`, for Serde. The comment at the top of that file explains each key.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::files::toml_file::Within;
use crate::render::draws::ViewKind;

/// A word of the file with its position there, so that an error can name its line.
pub type Name = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StageFile {
    pub low: QualityEntry,
    pub high: QualityEntry,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct QualityEntry {
    pub min_height: Option<Within<90, 8192>>,
    #[serde(default)]
    pub targets: BTreeMap<Name, TargetEntry>,
    pub stages: Vec<StageEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TargetEntry {
    #[serde(default)]
    pub format: Format,
    pub scale: Option<Within<0, 1>>,
    pub pixels: Option<[Within<1, 8192>; 2]>,
    pub samples: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StageEntry {
    pub name: Name,
    #[serde(default)]
    pub view: ViewKind,
    pub metres: Option<Within<1, 240>>,
    #[serde(default)]
    pub draw: Vec<Name>,
    pub shader: Option<Name>,
    #[serde(default)]
    pub read: Vec<Name>,
    pub write: Option<Name>,
    pub copy: Option<Name>,
    pub depth: Option<Name>,
    pub writes_depth: Option<bool>,
    #[serde(default)]
    pub blend: Blend,
    #[serde(default)]
    pub cull: Cull,
    #[serde(default)]
    pub when: Vec<Name>,
    #[serde(default)]
    pub defines: Vec<Name>,
    #[serde(default)]
    pub constants: BTreeMap<Name, Constant>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    /// Eight bits a channel, in sRGB.
    #[default]
    Color,
    /// Eight bits a channel, as they are written.
    Data,
    /// Sixteen-bit floats.
    Float,
    /// An object's number and a coarse depth.
    Id,
    Depth,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Blend {
    #[default]
    None,
    /// For premultiplied colours.
    Over,
    Add,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cull {
    #[default]
    Back,
    None,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or a list of two to four")]
pub enum Constant {
    Number(f32),
    Vector(Vec<f32>),
}
