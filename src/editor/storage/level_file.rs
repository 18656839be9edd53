//! Opens, saves and reverts a level's file, writes its draft, and notices when another program
//! changes it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use crate::editor::document::Document;
use crate::files::{BadInput, FileStamp, folders, text};
use crate::platform::storage::{self, Lock, write_atomically};
use crate::platform::threads::Errand;
use crate::sim::{Goal, Scenario};
use crate::world::Catalogue;

const BYTE_ORDER_MARK: &str = "\u{feff}";
/// An empty meadow, with a goal and a wind.
const NEW_LEVEL: &str = include_str!("new_level.toml");

/// Another program has changed the file, and it could not simply be read again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// There are edits here that are not saved.
    Changed,
    /// The file now has a mistake in it.
    Broken(BadInput),
}

#[derive(Default)]
pub struct LevelFile {
    pub path: PathBuf,
    pub conflict: Option<Conflict>,
    draft: PathBuf,
    catalogue: Arc<Catalogue>,
    /// The file's time and length, and its text, when it was last read or written.
    stamp: Option<FileStamp>,
    text: Option<String>,
    /// The versions of the document that the file and the draft hold.
    saved: Option<u64>,
    drafted: Option<u64>,
    has_draft_failed: bool,
    drafting: Option<Errand<std::io::Result<()>>>,
    /// Locked for as long as this editor has the draft.
    lock: Option<Lock>,
}

/// The goal that a new level has.
pub fn default_goal() -> Option<Goal> {
    Scenario::read("new level", NEW_LEVEL).ok()?.objectives.goal
}

fn new_level(path: &Path) -> String {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    format!("name = {}\n{NEW_LEVEL}", toml::Value::from(name))
}

impl LevelFile {
    /// Starts a new level if there is no file. A draft, if there is one, is opened in its place.
    pub fn open(
        path: &Path,
        draft: PathBuf,
        catalogue: Arc<Catalogue>,
    ) -> Result<(Self, Document), BadInput> {
        let mut file = Self { path: path.to_owned(), draft, catalogue, ..Self::default() };
        let on_disk = file.read();
        let draft = match storage::read(&file.draft) {
            Err(_) if !storage::is_file(&file.draft) => Vec::new(),
            read => read.map_err(|cause| file.set_draft_aside(cause))?,
        };
        let draft = String::from_utf8(draft).map_err(|cause| file.set_draft_aside(cause))?;
        let draft =
            draft.split_once('\n').filter(|(_, draft)| Some(*draft) != file.text.as_deref());
        let Some((heading, draft)) = draft else {
            return on_disk.map(|document| (file, document));
        };
        let document = Document::recover(path, draft, Arc::clone(&file.catalogue))
            .map_err(|cause| file.set_draft_aside(cause))?;
        let changed = (heading != file.draft_heading()).then_some(Conflict::Changed);
        file.conflict = on_disk.err().map(Conflict::Broken).or(changed);
        (file.saved, file.drafted) = (None, Some(document.version()));
        Ok((file, document))
    }

    /// Keeps a draft that cannot be opened from being written over, and says where it is.
    fn set_draft_aside(&self, cause: impl std::fmt::Display) -> BadInput {
        let aside = folders::unused(&self.draft.with_extension("toml"));
        let place = if storage::rename(&self.draft, &aside).is_ok() { &aside } else { &self.draft };
        let cause = format!("this draft of the level cannot be opened, and is kept here [{cause}]");
        BadInput::new(place.display(), cause)
    }

    /// Refuses a level that another editor has open, since each would destroy the other's draft.
    /// Where no lock can be made, no draft can either, and that has its own message.
    pub fn lock(&mut self) -> Result<(), BadInput> {
        self.lock = Lock::take(&self.draft.with_extension("lock"));
        if self.lock.is_none() {
            let cause = "this level is open in another editor; go on there, or close that first";
            return Err(BadInput::new(self.path.display(), cause));
        }
        Ok(())
    }

    /// A draft's first line, which says what the file held when the draft was made.
    fn draft_heading(&self) -> String {
        let hash = xxh3_64(self.text.as_deref().unwrap_or_default().as_bytes());
        format!("# A draft, made from {hash:016x}")
    }

    fn read(&mut self) -> Result<Document, BadInput> {
        (self.stamp, self.text) = (FileStamp::of(&self.path), None);
        if self.stamp.is_some_and(|stamp| stamp.length > 0) || storage::is_folder(&self.path) {
            self.text = Some(text::read(&self.path)?);
        }
        let text = self.text.clone().unwrap_or_else(|| new_level(&self.path));
        let document = Document::open(&self.path, &text, Arc::clone(&self.catalogue))?;
        self.saved = Some(document.version());
        Ok(document)
    }

    pub fn has_unsaved(&self, document: &Document) -> bool {
        self.saved != Some(document.version())
    }

    /// Whether the document holds work that was never saved, from a draft.
    pub fn is_recovered(&self) -> bool {
        self.saved.is_none()
    }

    /// Drops all that is not saved, and reads the file again.
    pub fn revert(&mut self, document: &mut Document) -> Result<(), BadInput> {
        *document = self.read()?;
        self.conflict = None;
        self.drop_draft();
        Ok(())
    }

    /// Settles a conflict by keeping the edits. The next save writes over what the other program
    /// wrote.
    pub fn keep_edits(&mut self) {
        (self.conflict, self.saved, self.drafted) = (None, None, None);
        self.text = text::read(&self.path).ok();
    }

    /// If another program has written the file, reads it or raises a conflict. Says whether it read
    /// it.
    pub fn follow(&mut self, document: &mut Document) -> bool {
        let now = FileStamp::of(&self.path);
        // Programs that save in place empty the file first.
        if now == self.stamp || now.is_none_or(|stamp| stamp.length == 0) {
            return false;
        } else if text::read(&self.path).ok() == self.text {
            self.stamp = now;
            self.conflict.take_if(|_| self.text.is_some() && self.saved.is_some());
            return false;
        }
        let (was_saved, saved, text) = (!self.has_unsaved(document), self.saved, self.text.clone());
        match self.read() {
            Ok(theirs) if was_saved => (*document, self.conflict) = (theirs, None),
            outcome => {
                self.conflict = Some(outcome.err().map_or(Conflict::Changed, Conflict::Broken));
                (self.saved, self.text) = (saved, text);
            }
        }
        self.conflict.is_none()
    }

    /// Writes UTF-8, with the line ends and the byte order mark that the file had.
    pub fn save(&mut self, document: &mut Document) -> Result<(), BadInput> {
        self.follow(document);
        let bad = |cause: String| {
            BadInput::new(self.path.display(), format!("it was not saved: {cause}"))
        };
        if self.conflict.is_some() {
            return Err(bad("another program has changed it".into()));
        }
        let text = document.writer()();
        let old = storage::read(&self.path).unwrap_or_default();
        if text::decode(&old).as_ref() != Some(&text) {
            let mark =
                if old.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK } else { "" };
            let end = if old.contains(&b'\r') { "\r\n" } else { "\n" };
            let bytes = format!("{mark}{}", text.replace('\n', end));
            if bytes.len() as u64 > text::MAX_TEXT_BYTES {
                let megabytes = text::MAX_TEXT_BYTES >> 20;
                return Err(bad(format!("it would be over the limit of {megabytes} MB")));
            }
            write_atomically(&self.path, bytes.as_bytes())
                .map_err(|error| bad(error.to_string()))?;
        }
        (self.stamp, self.text, self.saved) =
            (FileStamp::of(&self.path), Some(text), Some(document.version()));
        self.drop_draft();
        Ok(())
    }

    fn drop_draft(&mut self) {
        self.drafting.take().map(|mut errand| errand.result(true));
        self.drafted = None;
        storage::remove_file(&self.draft).ok();
    }

    /// Writes a new draft in the background if the last is out of date. With `waits`, it returns
    /// only when that is done.
    pub fn keep_draft(&mut self, document: &Document, waits: bool) -> Result<(), BadInput> {
        let mut outcome = self.finish_draft(waits);
        // One that failed is tried again only at the end, so that its error is not shown over and
        // over.
        let is_stale = self.drafted != Some(document.version()) || (waits && self.has_draft_failed);
        let is_due = self.drafting.is_none() && is_stale;
        if is_due && self.has_unsaved(document) {
            let (writer, path, heading) =
                (document.writer(), self.draft.clone(), self.draft_heading());
            self.drafting = Some(Errand::start(move || {
                write_atomically(&path, format!("{heading}\n{}", writer()).as_bytes())
            }));
            self.drafted = Some(document.version());
            outcome = if waits { self.finish_draft(true) } else { outcome };
        } else if is_due && self.drafted.is_some() {
            self.drop_draft();
        }
        let cause = |error| format!("no draft could be kept: {error}; save your work");
        outcome.map_err(|error| BadInput::new(self.draft.display(), cause(error)))
    }

    fn finish_draft(&mut self, waits: bool) -> std::io::Result<()> {
        let outcome = self.drafting.as_mut().and_then(|errand| errand.result(waits));
        self.drafting.take_if(|_| outcome.is_some());
        self.has_draft_failed = outcome.as_ref().map_or(self.has_draft_failed, Result::is_err);
        outcome.unwrap_or(Ok(()))
    }
}

#[cfg(test)]
mod tests {
    use bevy::tasks::{IoTaskPool, TaskPool};

    use super::*;
    use crate::editor::Change;

    struct TestFolder(tempfile::TempDir);

    impl TestFolder {
        fn with(text: &[u8]) -> Self {
            IoTaskPool::get_or_init(TaskPool::new);
            let folder = Self(tempfile::tempdir().unwrap());
            folder.write(text);
            folder
        }

        fn write(&self, text: &[u8]) {
            std::fs::write(self.0.path().join("a.toml"), text).unwrap();
        }

        fn read(&self) -> String {
            std::fs::read_to_string(self.0.path().join("a.toml")).unwrap()
        }

        fn open(&self) -> (LevelFile, Document) {
            let [path, draft] = ["a.toml", "drafts/a"].map(|name| self.0.path().join(name));
            LevelFile::open(&path, draft, Arc::clone(Catalogue::bundled())).unwrap()
        }
    }

    fn set_seed(document: &mut Document, seed: u64) {
        document.apply(Change::settings(Scenario { seed, ..document.settings().clone() })).unwrap();
        document.end_step();
    }

    #[test]
    fn a_save_keeps_the_line_ends_and_the_mark() {
        let folder = TestFolder::with(b"\xef\xbb\xbf# Mine\r\nSeed = 1 # why\r\n");
        let (mut file, mut document) = folder.open();
        set_seed(&mut document, 2);
        file.save(&mut document).unwrap();
        assert_eq!(folder.read(), "\u{feff}# Mine\r\nSeed = 2 # why\r\n");
        assert!(!file.has_unsaved(&document) && folder.0.path().read_dir().unwrap().count() == 1);
    }

    #[test]
    fn work_that_was_not_saved_comes_back_until_it_is_saved_or_undone() {
        let folder = TestFolder::with(b"seed = 1\n");
        let (mut file, mut document) = folder.open();
        set_seed(&mut document, 2);
        file.keep_draft(&document, true).unwrap();
        let (again, recovered) = folder.open();
        assert!(again.is_recovered() && again.conflict.is_none() && recovered.settings().seed == 2);
        document.undo();
        file.keep_draft(&document, true).unwrap();
        assert!(!folder.open().0.is_recovered() && folder.read() == "seed = 1\n");
    }

    #[test]
    fn a_draft_knows_that_its_file_has_changed_and_one_that_is_damaged_is_kept() {
        let folder = TestFolder::with(b"seed = 1\n");
        let (mut file, mut document) = folder.open();
        set_seed(&mut document, 2);
        file.keep_draft(&document, true).unwrap();
        folder.write(b"seed = 3\n");
        assert_eq!(folder.open().0.conflict, Some(Conflict::Changed));

        std::fs::write(&file.draft, "#\nseed = = 2").unwrap();
        assert!(
            LevelFile::open(&file.path, file.draft.clone(), Arc::clone(&file.catalogue)).is_err()
        );
        assert!(file.draft.with_extension("toml").exists() && folder.open().1.settings().seed == 3);
    }

    #[test]
    fn a_draft_that_is_not_text_is_kept() {
        let folder = TestFolder::with(b"seed = 1\n");
        let (file, _) = folder.open();
        write_atomically(&file.draft, b"#\nname = '\xff'").unwrap();
        assert!(LevelFile::open(&file.path, file.draft.clone(), file.catalogue).is_err());
        assert!(std::fs::read(file.draft.with_extension("toml")).unwrap().ends_with(b"\xff'"));
    }

    #[test]
    fn a_level_is_open_in_one_editor_at_a_time() {
        let folder = TestFolder::with(b"seed = 1\n");
        let (mut first, mut second) = (folder.open().0, folder.open().0);
        first.lock().unwrap();
        assert!(second.lock().unwrap_err().to_string().contains("open in another editor"));
        first.lock = None;
        second.lock().unwrap();
    }

    #[test]
    fn a_change_from_outside_is_read_unless_there_are_edits() {
        let folder = TestFolder::with(b"seed = 1\n");
        let (mut file, mut document) = folder.open();
        folder.write(b"seed = 20\n");
        assert!(file.follow(&mut document) && document.settings().seed == 20);

        folder.write(b"seed = = 3\n");
        assert!(!file.follow(&mut document) && matches!(file.conflict, Some(Conflict::Broken(_))));
        folder.write(b"seed = 20\n");
        assert!(!file.follow(&mut document) && file.conflict.is_none());

        set_seed(&mut document, 4);
        folder.write(b"seed = 500\n");
        assert!(file.save(&mut document).is_err() && file.conflict == Some(Conflict::Changed));
        assert_eq!((&*folder.read(), document.settings().seed), ("seed = 500\n", 4));
        file.keep_edits();
        file.save(&mut document).unwrap();
        assert_eq!(folder.read(), "seed = 4\n");
    }
}
