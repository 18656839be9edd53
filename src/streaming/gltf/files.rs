//! The files that scenes ask for: opening each, and opening it again when it is saved.

use std::sync::Arc;
use std::time::Duration;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::tasks::Task;
use bevy::tasks::futures::check_ready;

use super::bake::{BakedScene, Baker, Digest, Meshes, Opened, Recipe, Stamps};
use super::loader::Loader;
use super::pieces::PieceAssets;
use crate::streaming::LoadError;

/// Between two looks at a file's time.
const REST: Duration = Duration::from_millis(250);
const FIRST_RETRY: Duration = Duration::from_secs(1);

enum Step {
    Resting { until: Duration },
    Opening(Task<Option<Opened>>),
    Loading(Box<BakedScene>, Handle<Gltf>),
}

struct File {
    step: Step,
    /// As it was when last opened. With none, it is opened whether it has changed or not.
    stamps: Option<Stamps>,
    /// The last good version, or else why there is none.
    shown: Option<Result<(Handle<Gltf>, Digest), String>>,
    lease: Lease,
    is_cache_damaged: bool,
    trouble: Option<Trouble>,
}

/// The cause may pass with no save, as a full disk or a locked file does, so it is tried again.
struct Trouble {
    cause: String,
    /// Doubles each time.
    wait: Duration,
    waited: Duration,
}

/// A file stays open while a scene holds one of these, even a disabled scene that no system sees.
#[derive(Clone, Default)]
pub struct Lease(Arc<()>);

#[derive(Resource)]
pub struct Files {
    baker: Arc<Baker>,
    files: HashMap<Recipe, File>,
}

impl Files {
    pub fn new(baker: Arc<Baker>) -> Self {
        Self { baker, files: HashMap::new() }
    }

    /// There is no outcome until it has been opened.
    pub fn request(&mut self, recipe: Recipe) -> (Lease, Option<Result<Handle<Gltf>, String>>) {
        let file = self.files.entry(recipe).or_insert_with_key(|recipe| File {
            step: Step::Opening(self.baker.open(recipe.clone(), None)),
            stamps: None,
            shown: None,
            lease: Lease::default(),
            is_cache_damaged: false,
            trouble: None,
        });
        (file.lease.clone(), file.shown.clone().map(|shown| shown.map(|(gltf, _)| gltf)))
    }
}

impl File {
    /// Returns whether `cause` is news.
    fn note_trouble(&mut self, cause: &str) -> bool {
        let known = self.trouble.take().filter(|known| known.cause == cause);
        let wait = known.as_ref().map_or(FIRST_RETRY, |known| known.wait * 2);
        self.trouble = Some(Trouble { cause: cause.to_owned(), wait, waited: Duration::ZERO });
        known.is_none()
    }

    /// Call it after each rest.
    fn is_retry_due(&mut self) -> bool {
        self.trouble.as_mut().is_some_and(|trouble| {
            trouble.waited += REST;
            trouble.waited >= trouble.wait
        })
    }

    fn fail(&mut self, recipe: &Recipe, cause: String) {
        match (self.note_trouble(&cause), &self.shown) {
            (true, Some(Ok(_))) => error!("{} stays as it was: {cause}", recipe.path),
            (false, Some(Ok(_))) => {}
            _ => self.shown = Some(Err(cause)),
        }
    }

    /// Starts Bevy on what was baked, unless that is what is shown.
    fn load(&mut self, recipe: &Recipe, opened: Opened, loader: &Loader) -> Option<Step> {
        self.stamps = Some(opened.stamps);
        let mut scene = opened.scene.map_err(|cause| self.fail(recipe, cause.to_string())).ok()?;
        let warnings = scene.warnings.join("; ");
        if warnings.is_empty() {
            self.trouble = None;
        } else if self.note_trouble(&warnings) {
            warn!("{}: {warnings}", recipe.path);
        }
        if matches!(self.shown, Some(Ok((_, digest))) if digest == scene.digest) {
            return None;
        }
        for (name, texture) in scene.textures.iter().flatten() {
            loader.add(name, texture.stand_in_file());
        }
        let gltf =
            loader.load(std::mem::take(&mut scene.skeleton), recipe.has_cameras, recipe.has_lights);
        Some(Step::Loading(Box::new(scene), gltf))
    }
}

/// The handles that Bevy has made for a scene's pieces, once none of them is still loading.
fn handles(
    scene: &BakedScene,
    gltf: &Handle<Gltf>,
    loader: &Loader,
) -> Option<Result<(Meshes<Handle<Mesh>>, Vec<Option<Handle<Image>>>), LoadError>> {
    let meshes = loader.poll(gltf)?;
    let image = |texture: &Option<(String, _)>| loader.image(&texture.as_ref()?.0);
    let images: Vec<_> = scene.textures.iter().map(image).collect();
    let is_loading = images.iter().flatten().any(|image| loader.is_loading(image));
    (!is_loading).then(|| meshes.map(|meshes| (meshes, images)))
}

pub fn open_files(
    time: Res<Time<Real>>,
    mut files: ResMut<Files>,
    loader: Loader,
    mut assets: PieceAssets,
) {
    let (Files { baker, files }, is_cache_damaged) = (&mut *files, assets.source().take_damage());
    // A load is seen to its end, which frees the file in memory.
    files.retain(|_, file| {
        Arc::strong_count(&file.lease.0) > 1 || matches!(file.step, Step::Loading(..))
    });
    for (recipe, file) in files {
        file.is_cache_damaged |= is_cache_damaged;
        let rest = Step::Resting { until: time.elapsed() + REST };
        file.step = match &mut file.step {
            Step::Resting { until } if time.elapsed() < *until => continue,
            Step::Resting { .. } => {
                let is_trusted =
                    !std::mem::take(&mut file.is_cache_damaged) && !file.is_retry_due();
                Step::Opening(
                    baker.open(recipe.clone(), file.stamps.clone().filter(|_| is_trusted)),
                )
            }
            Step::Opening(task) => {
                let Some(opened) = check_ready(task) else { continue };
                opened.and_then(|opened| file.load(recipe, opened, &loader)).unwrap_or(rest)
            }
            Step::Loading(scene, gltf) => {
                let Some(handles) = handles(scene, gltf, &loader) else { continue };
                let added = handles.and_then(|(meshes, images)| {
                    assets.add(&recipe.path, scene, &meshes, &images, baker.formats)
                });
                match added {
                    Ok(()) => file.shown = Some(Ok((gltf.clone(), scene.digest))),
                    Err(cause) => {
                        file.fail(recipe, cause.to_string());
                        // What Bevy has refused once, it would refuse again.
                        file.trouble = None;
                    }
                }
                rest
            }
        };
    }
}
