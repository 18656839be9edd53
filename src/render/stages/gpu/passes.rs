//! Lays out a frame's render passes: which stages run, and on which textures.
//!
//! A stage with nothing to draw is skipped, and so is any stage that would read its target. The first
//! stage to write a target clears it. A stage that reads the target that it writes, or that draws over
//! several frames, is double-buffered. Neighbouring stages with the same attachments share one pass.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;
use bevy::render::texture::TextureCache;
use bevy::render::view::ViewTarget;

use super::frame::StagedFrame;
use super::layouts::{texture_descriptor, texture_format};
use crate::render::draws::{TargetRegion, ViewDraws, ViewKind};
use crate::render::material::BEVY_MESHES;
use crate::render::stages::plan::{SCENE, Size, Stage, Target, WINDOW};

/// A texture to draw into, and whether to clear it first.
pub type Attachment = (TextureView, bool);

/// One render pass. Stages that follow each other on the same targets share one.
pub struct Pass {
    /// Each stage's index in the plan, and the bind group of the targets that it reads.
    pub stages: Vec<(usize, BindGroup)>,
    pub color: Attachment,
    /// What `color` starts as a copy of.
    pub copy: Option<TextureView>,
    pub resolve: Option<TextureView>,
    pub depth: Option<Attachment>,
}

/// A target's textures. Stages read the front one. A double-buffered stage draws in the back one.
#[derive(Clone, Default)]
struct Textures {
    front: Option<TextureView>,
    back: Option<TextureView>,
    multisampled: Option<TextureView>,
    is_written: bool,
}

/// The textures of the targets that last between frames. The rest come from Bevy's cache, which
/// frees what no frame asks for.
#[derive(Resource, Default)]
pub struct PersistentTargets(HashMap<String, (Target, Textures)>);

pub struct PassPlanner<'a> {
    frame: &'a StagedFrame,
    device: &'a RenderDevice,
    cache: &'a mut TextureCache,
    scene: UVec2,
    is_stretched: bool,
    targets: Vec<Textures>,
    passes: Vec<Pass>,
}

impl<'a> PassPlanner<'a> {
    pub fn new(
        frame: &'a StagedFrame,
        device: &'a RenderDevice,
        cache: &'a mut TextureCache,
        persistent: &PersistentTargets,
        window: &ViewTarget,
    ) -> Self {
        let plan = &frame.pipelines.plan;
        let kept = |target: &Target| {
            let same = persistent.0.get(&target.name).filter(|(before, _)| before == target);
            same.map(|(_, textures)| textures.clone()).unwrap_or_default()
        };
        let mut targets: Vec<Textures> = plan.targets.iter().map(kept).collect();
        let full = uvec2(window.main_texture().width(), window.main_texture().height());
        let scale = if plan.listing.min_height.is_some() { frame.scene_scale } else { 1.0 };
        let scene = Size::Scaled(scale).pixels(full);
        let is_stretched = scene != full;
        targets[if is_stretched { WINDOW } else { SCENE }] = Textures {
            front: Some(window.main_texture_view().clone()),
            back: Some(window.main_texture_other_view().clone()),
            ..default()
        };
        Self { frame, device, cache, scene, is_stretched, targets, passes: Vec::new() }
    }

    /// `has_meshes` says whether Bevy has anything of its own to draw.
    pub fn plan(
        mut self,
        has_meshes: bool,
        persistent: &mut PersistentTargets,
        window: &ViewTarget,
    ) -> Vec<Pass> {
        let plan = &self.frame.pipelines.plan;
        persistent.0.clear();
        for (index, stage) in plan.stages.iter().enumerate() {
            if self.is_running(stage, has_meshes) {
                self.add(index, stage);
            }
            for target in stage.attachments().filter(|_| stage.view.is_persistent()) {
                let kept = (plan.targets[target].clone(), self.targets[target].clone());
                persistent.0.insert(kept.0.name.clone(), kept);
            }
        }
        let picture = &self.targets[if self.is_stretched { WINDOW } else { SCENE }];
        if picture.front.as_ref().map(TextureView::id) != Some(window.main_texture_view().id()) {
            window.post_process_write();
        }
        if picture.is_written {
            // Bevy clears the texture for whoever first asks for it, which would be the interface.
            window.get_unsampled_color_attachment();
        }
        self.passes
    }

    fn views(&self, stage: &Stage) -> impl Iterator<Item = &'a ViewDraws> + use<'a> {
        let view = stage.view;
        self.frame.views.iter().filter(move |draws| draws.view == view)
    }

    /// A stage with nothing to draw is left out, and so is whatever would read its target.
    fn is_running(&self, stage: &Stage, has_meshes: bool) -> bool {
        let mut draws = self.views(stage).flat_map(|view| &view.draws);
        let has_work = match stage.view {
            _ if stage.write == WINDOW => self.is_stretched,
            _ if stage.shader.is_some() || stage.copy.is_some() || self.frame.is_first => true,
            ViewKind::Eye => {
                draws.any(|draw| stage.materials.contains(&draw.material))
                    || has_meshes && stage.materials.contains(&&BEVY_MESHES)
            }
            _ => self.views(stage).next().is_some() || !self.targets[stage.write].is_written,
        };
        has_work && stage.reads.iter().all(|(_, target)| self.targets[*target].is_written)
    }

    fn texture(&mut self, target: usize, samples: u32, is_persistent: bool) -> TextureView {
        let (targets, screen) = (&self.frame.pipelines.plan.targets, self.frame.pipelines.screen);
        let size = targets[target].size.pixels(self.scene);
        let mut usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        usage.set(TextureUsages::COPY_SRC | TextureUsages::COPY_DST, samples == 1);
        let plain = texture_descriptor(size, texture_format(targets, target, screen), usage);
        let descriptor = TextureDescriptor { sample_count: samples, ..plain };
        match is_persistent {
            true => self.device.create_texture(&descriptor).create_view(&default()),
            false => self.cache.get(self.device, descriptor).default_view,
        }
    }

    /// One of a target's textures, which is made if it is not there yet.
    fn ensure(
        &mut self,
        target: usize,
        samples: u32,
        stage: &Stage,
        pick: fn(&mut Textures) -> &mut Option<TextureView>,
    ) -> TextureView {
        let known = pick(&mut self.targets[target]).clone();
        let view =
            known.unwrap_or_else(|| self.texture(target, samples, stage.view.is_persistent()));
        pick(&mut self.targets[target]).insert(view).clone()
    }

    fn add(&mut self, index: usize, stage: &Stage) {
        let pipelines = &self.frame.pipelines;
        let views = stage.reads.iter().filter_map(|(_, n)| self.targets[*n].front.as_ref());
        let entry =
            |(binding, view)| BindGroupEntry { binding, resource: IntoBinding::into_binding(view) };
        let entries: Vec<_> = (0..).zip(views).map(entry).collect();
        let inputs =
            self.device.create_bind_group("inputs", &pipelines.stages[index].inputs, &entries);

        let samples = stage.samples(&pipelines.plan.targets);
        let increment = self.views(stage).find_map(|view| match view.region {
            TargetRegion::Incremental { is_first, is_last } => Some((is_first, is_last)),
            TargetRegion::Whole | TargetRegion::Slot(_) => None,
        });
        // For a double-buffered stage: whether the back is cleared, and whether it then becomes the front.
        let flip = increment.or(stage.is_reading(stage.write).then_some((true, true)));
        let mut begin = |target: usize| {
            let is_fresh = !std::mem::replace(&mut self.targets[target].is_written, true);
            is_fresh || flip.is_some_and(|(is_first, _)| is_first)
        };
        let (clears, depth) = (begin(stage.write), stage.depth.map(|depth| (depth, begin(depth))));
        let depth =
            depth.map(|(n, clears)| (self.ensure(n, samples, stage, |t| &mut t.front), clears));
        let front = self.ensure(stage.write, 1, stage, |textures| &mut textures.front);
        let (color, resolve) = match flip {
            Some(_) => (self.ensure(stage.write, 1, stage, |textures| &mut textures.back), None),
            None if samples == 1 => (front, None),
            None => {
                (self.ensure(stage.write, samples, stage, |t| &mut t.multisampled), Some(front))
            }
        };
        if flip.is_some_and(|(_, is_last)| is_last) {
            let textures = &mut self.targets[stage.write];
            std::mem::swap(&mut textures.front, &mut textures.back);
        }

        let id = |attachment: &Attachment| attachment.0.id();
        let copy = stage.copy.and_then(|copy| self.targets[copy].front.clone());
        let color = (color, clears && copy.is_none());
        let mut pass = Pass { stages: vec![(index, inputs)], color, copy, resolve, depth };
        let is_continued = |last: &&mut Pass| {
            id(&last.color) == id(&pass.color)
                && last.depth.as_ref().map(id) == pass.depth.as_ref().map(id)
        };
        match self.passes.last_mut().filter(is_continued) {
            Some(last) if !self.frame.is_measured && !clears => {
                last.stages.append(&mut pass.stages)
            }
            // A stage is timed only in a pass of its own. The last of those resolves for all.
            Some(last) => {
                last.resolve = None;
                self.passes.push(pass);
            }
            None => self.passes.push(pass),
        }
    }
}
