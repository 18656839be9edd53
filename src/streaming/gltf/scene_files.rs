//! The glTF files that scenes use: opening each, and opening it again when it is saved.
//!
//! Each file goes round three steps. It is *opened* on a background thread, which bakes it if it
//! has changed. Bevy then *loads* the result, if that is new. Then it *rests* for a moment before
//! the next check. A broken save leaves the last good version in place, and failures are tried
//! again with exponential backoff.

use std::sync::Arc;
use std::time::Duration;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::tasks::Task;
use bevy::tasks::futures::check_ready;

use super::bake::{BakeResult, BakedScene, Baker, Digest, InputStamps, Meshes, SceneSpec};
use super::memory_loader::MemoryLoader;
use super::pieces::PieceAssets;
use crate::streaming::source::LoadError;

/// The time between two checks of a file's stamp.
const REST: Duration = Duration::from_millis(250);
/// The wait after a first failure.
const FIRST_RETRY: Duration = Duration::from_secs(1);

enum Step {
    Resting { until: Duration },
    Opening(Task<Option<BakeResult>>),
    Loading(Box<BakedScene>, Handle<Gltf>),
}

struct File {
    step: Step,
    /// The stamps from when it was last opened. With none, it is opened whether it has changed or
    /// not.
    stamps: Option<InputStamps>,
    /// The last good version, or else why there is none.
    shown: Option<Result<(Handle<Gltf>, Digest), String>>,
    lease: Lease,
    is_cache_damaged: bool,
    failure: Option<Failure>,
}

/// The last failure. Its cause may pass with no save, as a full disk or a locked file does, so it
/// is tried again.
struct Failure {
    cause: String,
    /// Doubles each time.
    wait: Duration,
    waited: Duration,
}

/// A file stays open while a scene holds one of these, even a disabled scene that no system sees.
#[derive(Clone, Default)]
pub struct Lease(Arc<()>);

#[derive(Resource)]
pub struct SceneFiles {
    baker: Arc<Baker>,
    files: HashMap<SceneSpec, File>,
}

impl SceneFiles {
    pub fn new(baker: Arc<Baker>) -> Self {
        Self { baker, files: HashMap::new() }
    }

    /// Starts opening the file if it is new. There is no result until that has finished.
    pub fn request(&mut self, spec: SceneSpec) -> (Lease, Option<Result<Handle<Gltf>, String>>) {
        let file = self.files.entry(spec).or_insert_with_key(|spec| File {
            step: Step::Opening(self.baker.open(spec.clone(), None)),
            stamps: None,
            shown: None,
            lease: Lease::default(),
            is_cache_damaged: false,
            failure: None,
        });
        (file.lease.clone(), file.shown.clone().map(|shown| shown.map(|(gltf, _)| gltf)))
    }
}

impl File {
    /// Records a failure, and returns whether its cause is a new one.
    fn note_failure(&mut self, cause: &str) -> bool {
        let known = self.failure.take().filter(|known| known.cause == cause);
        let wait = known.as_ref().map_or(FIRST_RETRY, |known| known.wait * 2);
        self.failure = Some(Failure { cause: cause.to_owned(), wait, waited: Duration::ZERO });
        known.is_none()
    }

    /// Call it after each rest.
    fn is_retry_due(&mut self) -> bool {
        self.failure.as_mut().is_some_and(|failure| {
            failure.waited += REST;
            failure.waited >= failure.wait
        })
    }

    fn fail(&mut self, spec: &SceneSpec, cause: String) {
        match (self.note_failure(&cause), &self.shown) {
            (true, Some(Ok(_))) => error!("{} stays as it was: {cause}", spec.path),
            (false, Some(Ok(_))) => {}
            _ => self.shown = Some(Err(cause)),
        }
    }

    /// Starts Bevy's loader on what was baked, unless that version is already shown.
    fn load(
        &mut self,
        spec: &SceneSpec,
        opened: BakeResult,
        loader: &MemoryLoader,
    ) -> Option<Step> {
        self.stamps = Some(opened.stamps);
        let mut scene = opened.scene.map_err(|cause| self.fail(spec, cause.to_string())).ok()?;
        let warnings = scene.warnings.join("; ");
        if warnings.is_empty() {
            self.failure = None;
        } else if self.note_failure(&warnings) {
            warn!("{}: {warnings}", spec.path);
        }
        if matches!(self.shown, Some(Ok((_, digest))) if digest == scene.digest) {
            return None;
        }
        for (name, texture) in scene.textures.iter().flatten() {
            loader.add(name, texture.placeholder_file());
        }
        let gltf =
            loader.load(std::mem::take(&mut scene.scene_graph), spec.has_cameras, spec.has_lights);
        Some(Step::Loading(Box::new(scene), gltf))
    }
}

/// The handles that Bevy has made for a scene's pieces, once none of them is still loading.
fn handles(
    scene: &BakedScene,
    gltf: &Handle<Gltf>,
    loader: &MemoryLoader,
) -> Option<Result<(Meshes<Handle<Mesh>>, Vec<Option<Handle<Image>>>), LoadError>> {
    let meshes = loader.poll(gltf)?;
    let image = |texture: &Option<(String, _)>| loader.image(&texture.as_ref()?.0);
    let images: Vec<_> = scene.textures.iter().map(image).collect();
    let is_loading = images.iter().flatten().any(|image| loader.is_loading(image));
    (!is_loading).then(|| meshes.map(|meshes| (meshes, images)))
}

pub fn open_files(
    time: Res<Time<Real>>,
    mut files: ResMut<SceneFiles>,
    loader: MemoryLoader,
    mut assets: PieceAssets,
) {
    let (SceneFiles { baker, files }, is_cache_damaged) =
        (&mut *files, assets.source().take_damage());
    // A load is seen to its end, which frees the file in memory.
    files.retain(|_, file| {
        Arc::strong_count(&file.lease.0) > 1 || matches!(file.step, Step::Loading(..))
    });
    for (spec, file) in files {
        file.is_cache_damaged |= is_cache_damaged;
        let rest = Step::Resting { until: time.elapsed() + REST };
        file.step = match &mut file.step {
            Step::Resting { until } if time.elapsed() < *until => continue,
            Step::Resting { .. } => {
                let is_trusted =
                    !std::mem::take(&mut file.is_cache_damaged) && !file.is_retry_due();
                Step::Opening(baker.open(spec.clone(), file.stamps.clone().filter(|_| is_trusted)))
            }
            Step::Opening(task) => {
                let Some(opened) = check_ready(task) else { continue };
                opened.and_then(|opened| file.load(spec, opened, &loader)).unwrap_or(rest)
            }
            Step::Loading(scene, gltf) => {
                let Some(handles) = handles(scene, gltf, &loader) else { continue };
                let added = handles.and_then(|(meshes, images)| {
                    assets.add(&spec.path, scene, &meshes, &images, baker.formats)
                });
                match added {
                    Ok(()) => file.shown = Some(Ok((gltf.clone(), scene.digest))),
                    Err(cause) => {
                        file.fail(spec, cause.to_string());
                        // What Bevy has refused once, it would refuse again.
                        file.failure = None;
                    }
                }
                rest
            }
        };
    }
}
