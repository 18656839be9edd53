//! A source that loads whole files through Bevy's `AssetServer`, with one file for each level of
//! detail.

use std::sync::{Mutex, MutexGuard, PoisonError};

use bevy::asset::{Asset, AssetPath, AssetServer, Handle, UntypedHandle};
use bevy::tasks::block_on;

use super::source::{LoadError, Source};

/// A resource in the [`AssetFiles`] that gave it, and in no other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(usize);

#[derive(Debug)]
struct File {
    levels: Vec<(AssetPath<'static>, u64)>,
    placeholder: UntypedHandle,
}

/// A [`Source`] of anything that Bevy has a loader for: glTF, PNG, KTX2, or your own.
///
/// It hands over a strong handle, and the asset lives for as long as you keep that. With Bevy's
/// `file_watcher` feature, a changed file is reloaded behind the same handle.
///
/// ```no_run
/// # use backburn::streaming::{AssetFiles, StreamingPlugin};
/// # use bevy::prelude::*;
/// let mut app = App::new();
/// app.add_plugins(DefaultPlugins);
/// let files = AssetFiles::new(app.world().resource::<AssetServer>().clone());
/// let levels = [("far.glb#Mesh0/Primitive0", 8_000), ("near.glb#Mesh0/Primitive0", 90_000)];
/// let house = files.add::<Mesh>(levels, Handle::default());
/// app.add_plugins(StreamingPlugin::new(files));
/// ```
#[derive(Debug)]
#[doc(alias("AssetServer"))]
pub struct AssetFiles {
    server: AssetServer,
    files: Mutex<Vec<File>>,
}

impl AssetFiles {
    /// An empty list of files.
    pub fn new(server: AssetServer) -> Self {
        Self { server, files: Mutex::default() }
    }

    /// Lists a resource: the path of each level, coarsest first, with the bytes that it takes once
    /// loaded. Bevy cannot know those beforehand, so they come from your asset build.
    pub fn add<A: Asset>(
        &self,
        levels: impl IntoIterator<Item = (impl Into<AssetPath<'static>>, u64)>,
        placeholder: Handle<A>,
    ) -> FileId {
        let levels = levels.into_iter().map(|(path, bytes)| (path.into(), bytes)).collect();
        let mut files = self.files();
        files.push(File { levels, placeholder: placeholder.untyped() });
        FileId(files.len() - 1)
    }

    fn files(&self) -> MutexGuard<'_, Vec<File>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Source for AssetFiles {
    type Key = FileId;
    /// Of the type that the file was listed with.
    type Data = UntypedHandle;

    fn level_bytes(&self, id: &FileId) -> Vec<u64> {
        self.files()[id.0].levels.iter().map(|(_, bytes)| *bytes).collect()
    }

    fn load(&self, id: &FileId, level: u8) -> Result<UntypedHandle, LoadError> {
        let (path, kind) = {
            let file = &self.files()[id.0];
            let (path, _) =
                file.levels.get(usize::from(level)).ok_or("a file was listed with no levels")?;
            (path.clone(), file.placeholder.type_id())
        };
        let handle = block_on(self.server.load_builder().load_untyped_async(&path))?;
        if handle.type_id() == kind {
            Ok(handle)
        } else {
            Err(format!("{path} is not the kind of asset that it was listed as").into())
        }
    }

    fn placeholder(&self, id: &FileId) -> Option<UntypedHandle> {
        Some(self.files()[id.0].placeholder.clone())
    }
}

#[cfg(all(test, feature = "game"))]
mod tests {
    use std::time::Duration;

    use bevy::image::{CompressedImageFormats, ImageLoader};
    use bevy::prelude::*;
    use bevy::time::TimeUpdateStrategy;

    use crate::streaming::{AssetFiles, Change, Streamer, StreamingPlugin, Want};

    #[test]
    fn a_corrupt_png_gives_one_warning_and_a_placeholder_and_loads_once_mended() {
        let (folder, mut app) = (tempfile::tempdir().unwrap(), App::new());
        let assets = AssetPlugin { file_path: folder.path().display().to_string(), ..default() };
        app.add_plugins((MinimalPlugins, assets, ImagePlugin::default()))
            .register_asset_loader(ImageLoader::new(CompressedImageFormats::NONE));
        let (path, files) = (
            folder.path().join("a.png"),
            AssetFiles::new(app.world().resource::<AssetServer>().clone()),
        );
        let id = files.add::<Image>([("a.png", 60)], Handle::default());
        app.add_plugins(StreamingPlugin::new(files))
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)));
        std::fs::write(&path, "not a picture").unwrap();

        let (mut held, mut warnings) = (Vec::new(), 0);
        while held.len() < 2 {
            app.update();
            let mut streamer = app.world_mut().resource_mut::<Streamer<AssetFiles>>();
            streamer.prod(&id, Want::new(1.0, 0));
            for change in streamer.changes() {
                match change {
                    Change::Loaded { data, .. } => held.push(data.typed::<Image>()),
                    _ => warnings += 1,
                }
            }
            // Long enough after the first failure for several more tries.
            if held.len() == 1
                && app.world().resource::<Time<Real>>().elapsed_secs() > 20.0
                && path.metadata().unwrap().len() < 20
            {
                image::RgbImage::new(5, 3).save(folder.path().join("b.png")).unwrap();
                std::fs::rename(folder.path().join("b.png"), &path).unwrap();
            }
        }
        app.update();
        assert_eq!((warnings, &held[0]), (1, &Handle::default()));
        assert_eq!(
            app.world().resource::<Assets<Image>>().get(&held[1]).unwrap().size(),
            uvec2(5, 3)
        );
    }
}
