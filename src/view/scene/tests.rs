//! Checks the game's stage file and shaders against its materials and effects, with no GPU.

use std::collections::BTreeSet;

use super::graphics::{Effect, Graphics, Overlay};
use crate::files::BadInput;
use crate::render::plan::{
    Plan, STAGE_FILE, ShaderProgram, Sources, bundled_sources, read_stage_list,
};
use crate::render::{Quality, StageSwitches};

/// Composes and validates each shader of a plan that `known` has not seen.
fn compose(
    sources: &Sources,
    plan: &Plan,
    known: &mut BTreeSet<ShaderProgram>,
) -> Result<(), BadInput> {
    for (stage, kind) in
        plan.stages.iter().flat_map(|stage| stage.pipeline_kinds().map(move |kind| (stage, kind)))
    {
        let (main, triangle) = stage.programs(kind, &plan.targets, sources)?;
        for program in triangle.into_iter().chain([main]) {
            if known.insert(program.clone()) {
                program.compose(stage)?;
            }
        }
    }
    Ok(())
}

fn bundled(quality: Quality) -> Sources {
    bundled_sources(&Graphics::new(quality).render_settings())
}

fn plan(sources: &Sources, graphics: Graphics, off: &[&str]) -> Result<Plan, BadInput> {
    let switches =
        StageSwitches { off: off.iter().map(|name| (*name).into()).collect(), shown: None };
    let settings = graphics.render_settings();
    Ok(Plan::new(read_stage_list(sources, &settings)?, &settings, &switches))
}

/// What is said of the bundled files with `stages` added, and with these other files.
fn complaint(stages: &str, files: &[(&str, &str)]) -> String {
    let mut sources = bundled(Quality::Low);
    let text = format!(
        "{stages}\n{}",
        sources[STAGE_FILE].clone().unwrap().replace("[low]\nmin_height = 540", "")
    );
    let files = files.iter().copied().chain([(STAGE_FILE, &*text)]);
    sources.extend(files.map(|(name, text)| (name.into(), Ok(text.into()))));
    let plan = plan(&sources, Graphics::new(Quality::Low), &[]);
    plan.and_then(|plan| compose(&sources, &plan, &mut BTreeSet::new())).unwrap_err().to_string()
}

fn subsets<T: Copy>(all: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..1 << all.len())
        .map(|bits| (0..all.len()).filter(|n| bits >> n & 1 == 1).map(|n| all[n]).collect())
}

#[test]
fn every_shader_is_valid_under_every_set_of_definitions() {
    use Effect::*;
    let mut known = BTreeSet::new();
    for quality in [Quality::Low, Quality::High] {
        let sources = bundled(quality);
        let listing = read_stage_list(&sources, &Graphics::new(quality).render_settings()).unwrap();
        let mut check = |graphics: &Graphics, switches: &StageSwitches| {
            compose(
                &sources,
                &Plan::new(listing.clone(), &graphics.render_settings(), switches),
                &mut known,
            )
            .unwrap();
        };
        // Of the stages, only those whose targets a material reads can change its definitions.
        let feeding = ["Still shadows", "Near shadows", "Tree pictures", "Wood pictures"];
        let groups =
            [&[GroundTextures][..], &[HeightFog, LampCone, DepthView, Clouds, Antialiasing]];
        let stages_off = [subsets(&feeding).collect(), vec![vec![]]];
        for (effects, stages_off) in groups.into_iter().zip(stages_off) {
            for (on, overlay) in
                subsets(effects).flat_map(|on| [(on.clone(), None), (on, Some(Overlay::Heat))])
            {
                let mut graphics = Graphics::new(quality);
                effects.iter().for_each(|effect| graphics.set(*effect, on.contains(effect)));
                graphics.overlay = overlay;
                for off in &stages_off {
                    check(
                        &graphics,
                        &StageSwitches {
                            off: off.iter().map(|name| (*name).into()).collect(),
                            shown: None,
                        },
                    );
                }
            }
        }
        let later = ["Smoke shadows", "Smoke depths", "Smoke", "Sky picture", "Reflections"];
        for (off, is_translucent) in
            subsets(&later).flat_map(|off| [(off.clone(), true), (off, false)])
        {
            let (mut graphics, off) = (Graphics::new(quality), off.into_iter().map(String::from));
            graphics.set(Translucency, is_translucent);
            check(&graphics, &StageSwitches { off: off.collect(), shown: None });
        }
        for target in listing.own_targets() {
            check(
                &Graphics::new(quality),
                &StageSwitches { off: BTreeSet::new(), shown: Some(target.name.clone()) },
            );
        }
    }
    assert!(known.len() > 100, "{}", known.len());
}

#[test]
fn a_stage_runs_only_while_its_work_reaches_the_scene() {
    let sources = bundled(Quality::High);
    let names = |off: &[&str]| -> BTreeSet<String> {
        let plan = plan(&sources, Graphics::new(Quality::High), off).unwrap();
        plan.stages.into_iter().map(|stage| stage.name).collect()
    };
    let lost = |off: &[&str]| Vec::from_iter(names(&[]).difference(&names(off)).cloned());
    assert_eq!(lost(&["Shimmer"]), ["Heat", "Shimmer"]);
    assert_eq!(lost(&["Heat"]), ["Heat", "Shimmer"]);
    assert_eq!(
        lost(&["Bloom"]),
        ["Bloom", "Blur across", "Blur down", "Bright parts", "Flame glow", "Lamp cone"]
    );
    assert_eq!(lost(&["Rewind"]), ["Rewind", "Rewind rings"]);
    assert_eq!(lost(&["Flame glow"]), ["Flame glow"]);
    assert_eq!(lost(&["Still shadows"]), ["Still shadows"]);
    assert_eq!(lost(&["Impostors"]), ["Impostors", "Tree pictures", "Wood pictures"]);
}

#[test]
fn a_bad_stage_is_refused_at_its_line() {
    let cases = [
        ("shader = 'a.wgsl'\nraed = []", 4, "did you mean"),
        ("shader = 'a.wgsl'\nread = ['scnee']", 4, "`scene`"),
        ("shader = '../a.wgsl'", 3, "in this folder"),
        ("shader = 'absent.wgsl'", 2, "absent.wgsl"),
        ("draw = ['huoses']", 3, "`houses`"),
        ("draw = ['sky']\nwhen = ['cluods']", 4, "`clouds`"),
        ("draw = ['sky']\nshader = 'a.wgsl'", 2, "either"),
        ("shader = 'a.wgsl'\nread = ['depth']", 2, "no earlier stage"),
        ("draw = ['sky']\ndepth = 'far_depth'", 2, "differ in size"),
        ("draw = ['sky']\nwrite = 'depth'", 2, "goes in `depth`"),
        ("draw = ['houses']\nview = 'far_sun'", 2, "a sun's view"),
        (
            "draw = ['houses']\nview = 'surroundings'\nwrite = 'tree_pictures'",
            2,
            "multiples of [3, 2]",
        ),
        ("shader = 'a.wgsl'\nconstants = { tint = [1] }", 4, "two to four"),
        ("shader = 'a.wgsl'\nconstants = { tint = nan }", 4, "a number"),
        ("shader = 'a.wgsl'\nconstants = { 'a; b' = 1 }", 4, "letters"),
    ];
    for (keys, line, cause) in cases {
        let said = complaint(&format!("[[low.stages]]\nname = 'Mine'\n{keys}"), &[]);
        assert!(
            said.starts_with(&format!("render/stages.toml:{line}: ")) && said.contains(cause),
            "{said}"
        );
    }
}

#[test]
fn a_bad_shader_is_refused_at_its_line() {
    let stage = "[[low.stages]]\nname = 'Mine'\nshader = 'Mine.wgsl'";
    let shader = |head: &str, body: &str| {
        format!(
            "// A shader.\n{head}\n@fragment\nfn fragment() -> @location(0) vec4<f32> {{\n    let a = 1.0;\n    {body}\n}}\n"
        )
    };
    let library = "#import backburn::common\n\nfn grey() -> f32 {\n    return nothing;\n}\n";
    let cases = [
        (shader("", "return vec4(a) +;"), "Mine.wgsl:6", "expected"),
        (shader("", "return vec4(b);"), "Mine.wgsl:6", "`b`"),
        (shader("", "return vec3(a);"), "Mine.wgsl:6", "return"),
        (shader("#import backburn::{\ncommon}", "return vec4(b);"), "Mine.wgsl:7", "`b`"),
        (shader("#import backburn::absent", "return absent::all();"), "Mine.wgsl:2", "absent.wgsl"),
        (shader("#import bevy_pbr::lighting", "return lighting::all();"), "Mine.wgsl:", "bevy_pbr"),
        (shader("#import backburn::Mine", "return Mine::all();"), "Mine.wgsl:2", "imports itself"),
        (
            shader("#import backburn::library", "return vec4(library::grey());"),
            "library.wgsl:4",
            "`nothing`",
        ),
        (shader("#endif", "return vec4(a);"), "Mine.wgsl:2", "endif"),
    ];
    for (source, place, cause) in cases {
        let said = complaint(stage, &[("Mine.wgsl", &source), ("library.wgsl", library)]);
        assert!(said.starts_with(&format!("render/{place}")) && said.contains(cause), "{said}");
    }
}

#[test]
fn damaged_stage_files_never_panic() {
    let sample = bundled(Quality::Low).remove(STAGE_FILE).unwrap().unwrap();
    crate::fuzzing::fuzz(&[sample], |bytes| {
        let text = crate::files::text::decode(bytes).ok_or_else(String::new);
        let sources = Sources::from([(STAGE_FILE.into(), text)]);
        let quality = if bytes.len().is_multiple_of(2) { Quality::Low } else { Quality::High };
        let Ok(plan) = plan(&sources, Graphics::new(quality), &[]) else { return false };
        for stage in &plan.stages {
            stage
                .pipeline_kinds()
                .for_each(|kind| _ = stage.programs(kind, &plan.targets, &sources));
        }
        true
    });
}
