//! Composing a stage's shaders from their files, and checking them with no GPU.

use std::collections::BTreeMap;
use std::fmt::Write;

use naga_oil::compose::{
    ComposableModuleDescriptor, Composer, ComposerError, NagaModuleDescriptor,
};
use naga_oil::compose::{ShaderDefValue, get_preprocessor_data};
use wgpu::naga::Module;

use super::choosing::SCREEN_SHADER;
use super::file::Format;
use super::stage::{Stage, Target, problem};
use crate::files::{BadInput, text};
use crate::view::draws::View;
use crate::view::materials::GameMaterial;

const IMPORT_PREFIX: &str = "backburn::";
/// The module that is written for each stage, with its inputs and constants.
const STAGE_MODULE: &str = "stage.wgsl";
const HARMONICS: (&str, &str) = ("sh.wgsl", include_str!("../../../lighting/sh.wgsl"));

/// The text of each file of `assets/render/` that has been asked for, or why there is none.
pub type Sources = BTreeMap<String, Result<String, String>>;

/// What a pipeline of a stage draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Job {
    Material(GameMaterial),
    /// The stage's full-screen shader.
    Screen,
    /// Empties a slot of an atlas.
    Clear,
}

/// All that one composed shader is made from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Program {
    /// Each comes after those that it imports.
    files: Vec<(String, String)>,
    /// Only those that the files mention, so that equal shaders are equal programs.
    defines: Vec<String>,
}

/// The files that `source` imports, by the rule that `backburn::name` is `name.wgsl`.
pub fn imports(source: &str) -> impl Iterator<Item = String> {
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
    pub fn jobs(&self) -> impl Iterator<Item = Job> {
        let materials = self.materials.iter().filter(|material| material.shader().is_some());
        let has_slots = matches!(self.view, View::Trees | View::Woods);
        (materials.map(|material| Job::Material(*material)))
            .chain(self.shader.as_ref().map(|_| Job::Screen))
            .chain(has_slots.then_some(Job::Clear))
    }

    /// The file with a job's fragment shader, and the definition that picks the job in it.
    pub fn shader_of(&self, job: Job) -> (&str, &'static str) {
        match job {
            Job::Material(material) => material.shader().unwrap_or_default(),
            Job::Screen => (self.shader.as_deref().unwrap_or_default(), "SCREEN"),
            Job::Clear => (SCREEN_SHADER, "CLEARS"),
        }
    }

    /// A job's fragment shader, and its vertex shader if that is in another file.
    pub fn programs(
        &self,
        job: Job,
        targets: &[Target],
        sources: &Sources,
    ) -> Result<(Program, Option<Program>), BadInput> {
        let (file, own) = self.shader_of(job);
        let view = match self.view {
            View::Eye | View::Surroundings => "FOR_EYE",
            View::FarSun | View::MovingSun | View::NearSun => "FOR_SUN",
            View::Trees => "FOR_TREES",
            View::Woods => "FOR_WOODS",
        };
        let reads = self.reads.iter().map(|(name, _)| format!("READS_{}", name.to_uppercase()));
        let defines = [own, view, "SH_PROBE_TEXTURE"]
            .map(String::from)
            .into_iter()
            .chain(self.defines.clone());
        let module = self.module(targets);
        let program = |file: &str, defines: Vec<String>| {
            let mut program = Program { files: Vec::new(), defines };
            let missing = |cause: String| self.problem(cause);
            program.gather(file, &missing, (sources, &module), &mut Vec::new())?;
            let Program { files, defines } = &mut program;
            defines.retain(|name| files.iter().any(|(_, text)| text.contains(name.as_str())));
            Ok(program)
        };
        let triangle = (job == Job::Screen).then(|| program(SCREEN_SHADER, Vec::new()));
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

impl Program {
    /// Adds `file` after all that it imports. `missing` names the place that asked for it.
    fn gather(
        &mut self,
        file: &str,
        missing: &dyn Fn(String) -> BadInput,
        (sources, stage): (&Sources, &str),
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
        for import in imports(source) {
            let name = import.trim_end_matches(".wgsl");
            let line = source.lines().position(|l| l.contains("#import") && l.contains(name));
            let missing = |cause: String| problem(file, line.unwrap_or(0) + 1, cause);
            self.gather(&import, &missing, (sources, stage), importers)?;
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
    if file == STAGE_MODULE { stage.problem(cause) } else { problem(file, line, cause) }
}
