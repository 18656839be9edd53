//! Composes a stage's shaders from their files with `naga_oil`, and validates them with no GPU.
//!
//! Each stage also gets a generated module, `backburn::stage`, which declares its constants and the
//! textures that it reads. An error is traced back to the file and line that the user must fix.

use std::collections::BTreeMap;
use std::fmt::Write;

use naga_oil::compose::{
    ComposableModuleDescriptor, Composer, ComposerError, NagaModuleDescriptor, ShaderDefValue,
    get_preprocessor_data,
};
use wgpu::naga::Module;

use super::choosing::SCREEN_SHADER;
use super::schema::Format;
use super::stage::{Stage, Target, file_error};
use crate::files::{BadInput, text};
use crate::render::draws::ViewKind;
use crate::render::material::{BEVY_MESHES, Material};

const IMPORT_PREFIX: &str = "backburn::";
/// The module that is written for each stage, with its inputs and constants.
const STAGE_MODULE: &str = "stage.wgsl";
const HARMONICS: (&str, &str) = ("sh.wgsl", include_str!("../../../lighting/sh.wgsl"));

/// The text of each file of `assets/render/` that has been asked for, or why there is none.
pub type Sources = BTreeMap<String, Result<String, String>>;

/// What a pipeline of a stage draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PipelineKind {
    Material(&'static Material),
    /// The stage's full-screen shader.
    Screen,
    /// Empties a slot of an atlas.
    Clear,
}

/// All that one composed shader is made from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShaderProgram {
    /// Names and texts. Each file comes after those that it imports.
    files: Vec<(String, String)>,
    /// Only those that the files mention, so that equal shaders are equal programs.
    defines: Vec<String>,
}

/// The files that `source` imports, by the rule that `backburn::name` is `name.wgsl`.
pub fn imported_files(source: &str) -> impl Iterator<Item = String> {
    let file = |path: &str| {
        let name = path.strip_prefix(IMPORT_PREFIX)?.split("::").next()?;
        name.chars().all(|c| c.is_alphanumeric() || c == '_').then(|| format!("{name}.wgsl"))
    };
    get_preprocessor_data(source).1.into_iter().filter_map(move |import| file(&import.import))
}

/// Whether a module has no file of its own in the folder.
pub fn is_built_in(file: &str) -> bool {
    file == STAGE_MODULE || file == HARMONICS.0
}

impl Stage {
    pub fn pipeline_kinds(&self) -> impl Iterator<Item = PipelineKind> {
        let materials = self.materials.iter().filter(|material| **material != &BEVY_MESHES);
        let has_slots = matches!(self.view, ViewKind::PlantImpostors | ViewKind::ChunkImpostors);
        (materials.map(|material| PipelineKind::Material(material)))
            .chain(self.shader.as_ref().map(|_| PipelineKind::Screen))
            .chain(has_slots.then_some(PipelineKind::Clear))
    }

    /// The file with a pipeline's fragment shader, and the definition that selects it in that file.
    pub fn shader_of(&self, kind: PipelineKind) -> (&str, &'static str) {
        match kind {
            PipelineKind::Material(material) => (material.shader, material.define),
            PipelineKind::Screen => (self.shader.as_deref().unwrap_or_default(), "SCREEN"),
            PipelineKind::Clear => (SCREEN_SHADER, "CLEARS"),
        }
    }

    /// A pipeline's fragment shader, and its vertex shader if that is in another file.
    pub fn programs(
        &self,
        kind: PipelineKind,
        targets: &[Target],
        sources: &Sources,
    ) -> Result<(ShaderProgram, Option<ShaderProgram>), BadInput> {
        let (file, own) = self.shader_of(kind);
        let view = match self.view {
            ViewKind::Eye | ViewKind::Surroundings => "FOR_EYE",
            ViewKind::FarSun | ViewKind::MovingSun | ViewKind::NearSun => "FOR_SUN",
            ViewKind::PlantImpostors => "FOR_TREES",
            ViewKind::ChunkImpostors => "FOR_WOODS",
        };
        let reads = self.reads.iter().map(|(name, _)| format!("READS_{}", name.to_uppercase()));
        let defines = (own.split(' ').chain([view, "SH_PROBE_TEXTURE"]))
            .map(String::from)
            .chain(self.defines.clone());
        let module = self.module(targets);
        let program = |file: &str, defines: Vec<String>| {
            let mut program = ShaderProgram { files: Vec::new(), defines };
            let missing = |cause: String| self.problem(cause);
            program.gather(file, &missing, sources, &module, &mut Vec::new())?;
            let ShaderProgram { files, defines } = &mut program;
            defines.retain(|name| files.iter().any(|(_, text)| text.contains(name.as_str())));
            Ok(program)
        };
        let triangle = (kind == PipelineKind::Screen).then(|| program(SCREEN_SHADER, Vec::new()));
        Ok((program(file, defines.chain(reads).collect())?, triangle.transpose()?))
    }

    fn module(&self, targets: &[Target]) -> String {
        let mut text = format!("#define_import_path {IMPORT_PREFIX}stage\n{}", self.constants);
        for (binding, (name, target)) in self.reads.iter().enumerate() {
            let kind = match (targets[*target].format, targets[*target].samples) {
                (Format::Depth, 1) => "texture_depth_2d",
                (Format::Depth, _) => "texture_depth_multisampled_2d",
                (Format::Id, _) => "texture_2d<u32>",
                _ => "texture_2d<f32>",
            };
            _ = writeln!(text, "@group(1) @binding({binding}) var {name}: {kind};");
        }
        text
    }
}

impl ShaderProgram {
    /// Adds `file` after all that it imports. `missing` makes an error at the place that asked for it,
    /// `stage` is the generated module, and `importers` is the chain of files that led here.
    fn gather(
        &mut self,
        file: &str,
        missing: &dyn Fn(String) -> BadInput,
        sources: &Sources,
        stage: &str,
        importers: &mut Vec<String>,
    ) -> Result<(), BadInput> {
        if self.files.iter().any(|(name, _)| name == file) {
            return Ok(());
        }
        if importers.iter().any(|importer| importer == file) {
            return Err(missing(format!("{} imports itself, by way of this", text::quote(file))));
        }
        let source = match (file, sources.get(file)) {
            (STAGE_MODULE, _) => stage,
            _ if file == HARMONICS.0 => HARMONICS.1,
            (_, Some(Ok(source))) => source,
            (_, Some(Err(cause))) => return Err(missing(cause.clone())),
            (_, None) => return Err(missing(format!("there is no {}", text::quote(file)))),
        };
        importers.push(file.into());
        for import in imported_files(source) {
            let name = import.trim_end_matches(".wgsl");
            let line = source.lines().position(|l| l.contains("#import") && l.contains(name));
            let missing = |cause: String| file_error(file, line.unwrap_or(0) + 1, cause);
            self.gather(&import, &missing, sources, stage, importers)?;
        }
        importers.pop();
        self.files.push((file.into(), source.into()));
        Ok(())
    }

    /// Parses and validates it, as Bevy's pipeline cache would with its checks on.
    pub fn compose(&self, stage: &Stage) -> Result<Module, BadInput> {
        let mut composer = Composer::default();
        let Some(((file_path, source), libraries)) = self.files.split_last() else {
            return Err(stage.problem("it has no shader"));
        };
        for (file_path, source) in libraries {
            let as_name = Some(format!("{IMPORT_PREFIX}{}", file_path.trim_end_matches(".wgsl")));
            let module =
                ComposableModuleDescriptor { source, file_path, as_name, ..Default::default() };
            if let Some(error) = composer.add_composable_module(module).err() {
                return Err(explain(&error, &composer, stage));
            }
        }
        let flags = self.defines.iter().map(|name| (name.clone(), ShaderDefValue::Bool(true)));
        let shared_group = ("MATERIAL_BIND_GROUP".into(), ShaderDefValue::UInt(0));
        let shader_defs = flags.chain([shared_group]).collect();
        let main = NagaModuleDescriptor { source, file_path, shader_defs, ..Default::default() };
        composer.make_naga_module(main).map_err(|error| explain(&error, &composer, stage))
    }
}

/// The composer gives a line only in its report, which quotes the source under `file:line:column`
/// and ends with notes that start with `=`.
fn explain(error: &ComposerError, composer: &Composer, stage: &Stage) -> BadInput {
    let (file, report) = (error.source.path(composer), error.emit_to_string(composer));
    let place = format!("{file}:");
    let heading = report.lines().find_map(|line| line.split_once(&place)?.1.split(':').next());
    // A fault in a function quotes the function's first line too, so the last marked line is taken.
    let lines: Vec<&str> = report.lines().collect();
    let marked =
        lines.windows(2).rev().filter(|pair| pair[1].contains("^ ") || pair[1].ends_with('^'));
    let numbered = marked.filter_map(|pair| pair[0].split_whitespace().next()).chain(heading);
    let line = numbered.filter_map(|number| number.parse().ok()).next().unwrap_or(1);
    let note = lines.iter().rev().find_map(|line| line.trim().strip_prefix("= "));
    let cause = note.or(lines.first().copied()).unwrap_or_default().trim_start_matches("error: ");
    let cause: String = cause.chars().take(200).collect();
    if file == STAGE_MODULE { stage.problem(cause) } else { file_error(file, line, cause) }
}
