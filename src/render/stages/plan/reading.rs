//! Reads one quality's stages from the stage file. Anything that could not be drawn is refused here,
//! with its line, since the GPU would refuse it far less helpfully.

use bevy::prelude::*;

use super::schema::{Blend, Constant, Format, Name, StageEntry, StageFile, TargetEntry};
use super::stage::{SCENE, STAGE_FILE, Size, Stage, Target, WINDOW, file_error};
use crate::files::{BadInput, text, toml_file};
use crate::render::draws::ViewKind;
use crate::render::material::BEVY_MESHES;
use crate::render::settings::{Quality, RenderSettings};

const MAX_STAGES: usize = 64;
/// With the shared ones, this is within the sixteen textures that every adapter can bind.
const MAX_READS: usize = 8;
const DEFAULT_SUN_METRES: f32 = 64.0;
/// An atlas has up to sixteen slots a side, and each needs a few pixels.
const MIN_ATLAS_PIXELS: u32 = 64;

/// All that the file lists for a quality, whatever is switched on.
#[derive(Clone, Debug, Default)]
pub struct StageList {
    pub targets: Vec<Target>,
    pub stages: Vec<Stage>,
    /// The scene may be drawn smaller than the window, down to this many lines.
    pub min_height: Option<u32>,
}

impl StageList {
    pub fn read(text: &str, settings: &RenderSettings) -> Result<Self, BadInput> {
        let file: StageFile = toml_file::parse(&format!("render/{STAGE_FILE}"), text)?;
        let entry = if settings.quality == Quality::Low { file.low } else { file.high };
        let min_height = entry.min_height.map(|lines| lines.0 as u32);
        let targets = ["scene", "window"].map(Target::screen).into();
        let mut reader =
            Reader { text, settings, listing: Self { targets, stages: Vec::new(), min_height } };
        for (name, target) in &entry.targets {
            let target = reader.target(name, target)?;
            reader.listing.targets.push(target);
        }
        for stage in entry.stages {
            let stage = reader.stage(stage)?;
            reader.listing.check(&stage).map_err(|cause| stage.problem(cause))?;
            reader.listing.stages.push(stage);
        }
        Ok(reader.listing)
    }

    /// The targets that the file declares, without the scene and the window.
    pub fn own_targets(&self) -> impl Iterator<Item = &Target> {
        self.targets.iter().skip(WINDOW + 1)
    }

    /// Says why `stage` cannot follow the stages that are already listed, if it cannot.
    fn check(&self, stage: &Stage) -> Result<(), String> {
        let (targets, out) = (&self.targets, &self.targets[stage.write]);
        let depth = stage.depth.map(|depth| &targets[depth]);
        let writers = |target: usize| {
            self.stages.iter().filter(move |other| other.attachments().any(|n| n == target))
        };
        let pixels = if let Size::Pixels(pixels) = out.size { pixels } else { UVec2::ZERO };
        let is_square = pixels.x > 0 && pixels.x == pixels.y;
        let is_multisampled = |stage: &Stage| stage.samples(targets) > 1;
        let draws_meshes = |stage: &Stage| stage.materials.contains(&&BEVY_MESHES);
        let is_other_view = stage.view != ViewKind::Eye;
        let refuse_if =
            |is_so: bool, cause: &str| if is_so { Err(cause.to_owned()) } else { Ok(()) };

        let too_many = format!("a quality has at most {MAX_STAGES} stages");
        refuse_if(self.stages.len() == MAX_STAGES, &too_many)?;
        let too_many = format!("a stage reads at most {MAX_READS} targets");
        refuse_if(stage.reads.len() > MAX_READS, &too_many)?;
        let is_name_taken = self.stages.iter().any(|other| other.name == stage.name);
        refuse_if(is_name_taken, "another stage has this name")?;
        let has_shader = stage.shader.is_some();
        refuse_if(has_shader != stage.materials.is_empty(), "give either `draw` or `shader`")?;
        refuse_if(has_shader && is_other_view, "a `shader` has no `view`")?;
        if let Some(copy) = stage.copy {
            let is_alike = (targets[copy].format, targets[copy].size) == (out.format, out.size);
            let is_new = writers(stage.write).next().is_none() && !stage.view.is_persistent();
            refuse_if(
                !is_alike
                    || !is_new
                    || [copy, stage.write].contains(&SCENE)
                    || is_multisampled(stage),
                "`copy` starts a new target from another of its size and format, and neither may be the scene",
            )?;
        }
        refuse_if(out.format == Format::Depth, "a depth target goes in `depth`, not in `write`")?;
        if let Some((index, depth)) = stage.depth.zip(depth) {
            let is_depth = depth.format == Format::Depth;
            refuse_if(!is_depth, "`depth` needs a target whose format is \"depth\"")?;
            refuse_if(depth.size != out.size, "`write` and `depth` differ in size")?;
            refuse_if(stage.is_reading(index), "a stage cannot read its own `depth`")?;
        }
        let is_blended = stage.blend != Blend::None;
        refuse_if(
            stage.is_reading(stage.write) && (!has_shader || is_blended || depth.is_some()),
            "only a `shader` with no `blend` or `depth` can read what it writes",
        )?;
        refuse_if(
            out.format == Format::Id && (is_blended || is_multisampled(stage)),
            "an \"id\" target takes no `blend` or `samples`",
        )?;
        refuse_if(
            stage.view.is_sun() && (out.format != Format::Id || !is_square),
            "a sun's view needs an \"id\" target with square `pixels`",
        )?;
        refuse_if(
            (stage.view.is_persistent() || stage.view == ViewKind::Surroundings)
                && pixels.min_element() < MIN_ATLAS_PIXELS,
            &format!("this view needs a target of {MIN_ATLAS_PIXELS} `pixels` a side or more"),
        )?;
        let uneven = format!("this view's `pixels` must be multiples of {}", stage.view.slots());
        refuse_if(pixels % stage.view.slots() != UVec2::ZERO, &uneven)?;
        if is_other_view {
            let is_repeated = self.stages.iter().any(|other| other.view == stage.view);
            refuse_if(is_repeated, "only the eye's view can be in several stages")?;
            refuse_if(is_multisampled(stage), "only the eye's view takes `samples`")?;
        }
        let is_shared = stage.attachments().flat_map(writers).any(|other| other.view != stage.view);
        refuse_if(is_shared, "another view draws into this target")?;
        refuse_if(
            is_multisampled(stage) && !writers(stage.write).all(is_multisampled),
            "stages whose depth has `samples` must be the first to write their target",
        )?;
        if draws_meshes(stage) {
            let is_misplaced = stage.write != SCENE || depth.is_none();
            refuse_if(is_misplaced, "\"meshes\" are drawn into the scene, with a `depth`")?;
            refuse_if(self.stages.iter().any(draws_meshes), "only one stage can draw \"meshes\"")?;
        }
        for (name, target) in &stage.reads {
            let unwritten = format!("no earlier stage writes {}", text::quote(name));
            refuse_if(writers(*target).next().is_none(), &unwritten)?;
        }
        Ok(())
    }
}

struct Reader<'a> {
    text: &'a str,
    settings: &'a RenderSettings,
    listing: StageList,
}

impl Reader<'_> {
    fn line(&self, name: &Name) -> usize {
        toml_file::line_at(self.text, name.span().start)
    }

    fn problem(&self, name: &Name, cause: impl std::fmt::Display) -> BadInput {
        file_error(STAGE_FILE, self.line(name), cause)
    }

    /// Checks that a name can be used in a shader. The composer refuses names that end in a digit.
    fn identifier(&self, name: &Name) -> Result<String, BadInput> {
        let word = name.get_ref();
        let is_word = |part: &str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_lowercase());
        let cause = format!("{} must be letters, joined by `_`", text::quote(word));
        word.split('_').all(is_word).then(|| word.clone()).ok_or_else(|| self.problem(name, cause))
    }

    fn find(&self, name: &Name) -> Result<usize, BadInput> {
        let named = || self.listing.targets.iter().enumerate().filter(|(n, _)| *n != WINDOW);
        let found = named().find(|(_, target)| target.name == *name.get_ref());
        found.map(|(index, _)| index).ok_or_else(|| {
            let names: Vec<&str> = named().map(|(_, target)| &*target.name).collect();
            self.problem(name, text::unknown("target", name.get_ref(), &names))
        })
    }

    /// The index of a name among those that the renderer's user has given.
    fn choose(&self, kind: &str, name: &Name, names: &[&str]) -> Result<usize, BadInput> {
        text::choose(kind, name.get_ref(), names).map_err(|cause| self.problem(name, cause))
    }

    fn target(&self, name: &Name, entry: &TargetEntry) -> Result<Target, BadInput> {
        if self.listing.targets.iter().any(|target| target.name == *name.get_ref()) {
            return Err(self.problem(name, "the game has a target of this name already"));
        }
        let size = match (entry.scale, entry.pixels) {
            (scale, None) => Size::Scaled(scale.map_or(1.0, |share| share.0 as f32)),
            (None, Some(pixels)) => Size::Pixels(pixels.map(|side| side.0 as u32).into()),
            _ => return Err(self.problem(name, "give either `scale` or `pixels`")),
        };
        let samples = match (entry.samples.unwrap_or(1), entry.format) {
            (samples @ 1, _) | (samples @ 4, Format::Depth) => samples,
            _ => return Err(self.problem(name, "`samples` is 1, or 4 for a \"depth\" target")),
        };
        Ok(Target { name: self.identifier(name)?, format: entry.format, size, samples })
    }

    fn constant(&self, name: &Name, value: &Constant) -> Result<String, BadInput> {
        let (kind, parts) = match value {
            Constant::Number(number) => ("f32".into(), std::slice::from_ref(number)),
            Constant::Vector(parts) => (format!("vec{}<f32>", parts.len()), parts.as_slice()),
        };
        let is_sized = matches!(value, Constant::Number(_)) || (2..=4).contains(&parts.len());
        if !is_sized || !parts.iter().all(|part| part.is_finite()) {
            return Err(self.problem(name, "expected a number, or a list of two to four"));
        }
        let parts: Vec<String> = parts.iter().map(|part| format!("{part:?}")).collect();
        Ok(format!("const {}: {kind} = {kind}({});\n", self.identifier(name)?, parts.join(", ")))
    }

    fn shader(&self, name: &Name) -> Result<String, BadInput> {
        let is_plain = |c: char| c.is_alphanumeric() || " _-.".contains(c);
        let file = name.get_ref();
        let is_file = file.chars().all(is_plain) && file.to_ascii_lowercase().ends_with(".wgsl");
        let cause = "expected the name of a .wgsl file in this folder";
        is_file.then(|| file.clone()).ok_or_else(|| self.problem(name, cause))
    }

    fn stage(&self, entry: StageEntry) -> Result<Stage, BadInput> {
        let RenderSettings { materials, effects, .. } = self.settings;
        let mut names: Vec<&str> = materials.iter().map(|material| material.name).collect();
        names.dedup();
        let mut drawn = Vec::new();
        for name in &entry.draw {
            let name = names[self.choose("material", name, &names)?];
            drawn.extend(materials.iter().filter(|material| material.name == name));
        }
        let effect = |name| Ok(effects[self.choose("effect", name, effects)?]);
        let mut reads = Vec::new();
        for name in entry.read.iter().chain(&entry.copy) {
            let read = (name.get_ref().clone(), self.find(name)?);
            reads.extend((!reads.contains(&read)).then_some(read));
        }
        let define = |name| Ok(self.identifier(name)?.to_ascii_uppercase());
        let constants = entry.constants.iter().map(|(name, value)| self.constant(name, value));
        Ok(Stage {
            line: self.line(&entry.name),
            view: entry.view,
            metres: entry.metres.map_or(DEFAULT_SUN_METRES, |metres| metres.0 as f32),
            shader: entry.shader.as_ref().map(|name| self.shader(name)).transpose()?,
            reads,
            write: entry.write.as_ref().map_or(Ok(SCENE), |name| self.find(name))?,
            copy: entry.copy.as_ref().map(|name| self.find(name)).transpose()?,
            depth: entry.depth.as_ref().map(|name| self.find(name)).transpose()?,
            writes_depth: entry.writes_depth.unwrap_or(true),
            blend: entry.blend,
            cull: entry.cull,
            defines: entry.defines.iter().map(define).collect::<Result<_, BadInput>>()?,
            constants: constants.collect::<Result<_, _>>()?,
            materials: drawn,
            when: entry.when.iter().map(effect).collect::<Result<_, BadInput>>()?,
            name: entry.name.into_inner(),
        })
    }
}
