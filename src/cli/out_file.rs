//! The files that the command writes. Each is checked before the work that fills it, replaces only an
//! earlier result of its own kind, and is written whole or not at all.

use crate::error::{Error, Result, refuse};
use crate::lesson::{HandIn, MarkSheet};
use crate::policy::PEER_POLICIES;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// What a file is to hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Picture,
    Marks,
    Assignment,
    Leaderboard,
    Record,
    Sample,
    Accuracy,
    Flips,
}

impl Content {
    fn name(self) -> &'static str {
        match self {
            Self::Picture => "an SVG picture",
            Self::Marks => "a sheet of marks",
            Self::Assignment => "an assignment",
            Self::Leaderboard => "a recorded leaderboard",
            Self::Record => "a paper's record",
            Self::Sample => "a setting of a search",
            Self::Accuracy => "a record of the miniatures' errors",
            Self::Flips => "a record of flips",
        }
    }

    /// Whether a file that starts with this text holds such a result. A damaged one still does.
    fn starts(self, text: &str) -> bool {
        let text = text.trim_start_matches('\u{feff}').trim_start();
        let has_first_field = |name: &str| {
            let fields = text.strip_prefix('{').unwrap_or_default().trim_start();
            fields.starts_with(&format!("\"{name}\""))
        };
        match self {
            Self::Picture => text.starts_with('<') && text.contains("<svg"),
            Self::Marks => text.starts_with(&MarkSheet::FIRST_COLUMNS.join(",")),
            Self::Assignment => text.starts_with("assignment = true"),
            Self::Leaderboard => PEER_POLICIES.iter().any(|p| has_first_field(p.name)),
            Self::Record => has_first_field("paper"),
            Self::Sample => has_first_field("fingerprints"),
            Self::Accuracy => text.starts_with("[{\"world\""),
            Self::Flips => has_first_field("flips"),
        }
    }
}

/// A path at which a result can be written without loss.
pub struct OutFile {
    path: PathBuf,
    content: Content,
}

impl OutFile {
    pub fn check(path: &Path, content: Content) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        if content == Content::Picture && !extension.eq_ignore_ascii_case("svg") {
            refuse!(
                "{} does not end in .svg, and pictures are written as SVG. For the numbers, use \
                 --format csv.",
                path.display()
            );
        }
        let out = Self {
            path: path.into(),
            content,
        };
        out.draft()?;
        Ok(out)
    }

    pub fn if_named(path: Option<&Path>, content: Content) -> Result<Option<Self>> {
        path.map(|path| Self::check(path, content)).transpose()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text goes into a new file, which takes the earlier one's place only once it is whole.
    pub fn write(&self, text: &str) -> Result<()> {
        let written = match self.draft()? {
            Some((mut draft, target)) => (draft.as_file_mut().write_all(text.as_bytes()))
                .and_then(|()| draft.as_file().sync_all())
                .and_then(|()| Ok(draft.persist(target).map(drop)?)),
            None => fs::write(&self.path, text),
        };
        written.map_err(|cause| self.failure(&cause))
    }

    /// An empty file, and the path that it is to take. A device or a pipe needs none.
    fn draft(&self) -> Result<Option<(NamedTempFile, PathBuf)>> {
        let name = self.path.display();
        let earlier = match fs::metadata(&self.path) {
            Ok(facts) if facts.is_file() => Some(facts),
            Ok(facts) if !facts.is_dir() => return Ok(None),
            Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(self.failure(&cause)),
            Err(_) if !name.to_string().ends_with(std::path::is_separator) => None,
            _ => refuse!("{name} is a folder. Give the name of a file."),
        };
        if earlier.is_some() && !self.is_replaceable().map_err(|e| self.failure(&e))? {
            refuse!(
                "Writing there would overwrite {name}, which is not {}. Give the output a name of its \
                 own, or move that file away.",
                self.content.name()
            );
        }
        let target = behind_links(&self.path);
        let folder = target.parent().filter(|folder| *folder != Path::new(""));
        let folder = folder.unwrap_or(Path::new("."));
        if !folder.is_dir() {
            refuse!("There is no folder {}. Create it first.", folder.display());
        }
        let draft = create_in(folder, earlier).map_err(|cause| self.failure(&cause))?;
        Ok(Some((draft, target)))
    }

    fn is_replaceable(&self) -> io::Result<bool> {
        const ENOUGH: u64 = 4096;
        // Opening it for writing too finds a file that its owner has protected.
        let file = File::options().read(true).write(true).open(&self.path)?;
        let mut start = Vec::new();
        file.take(ENOUGH).read_to_end(&mut start)?;
        Ok(match &start[..] {
            [] => !HandIn::is_named_like_one(&self.path.to_string_lossy()),
            start => self.content.starts(&String::from_utf8_lossy(start)),
        })
    }

    fn failure(&self, cause: &io::Error) -> Error {
        Error::new(format!(
            "Cannot write {}: {cause}. Choose a place where you can write, and that has room.",
            self.path.display()
        ))
    }
}

/// Where a symbolic link leads, even if no file is there yet. The link itself stays as it is.
fn behind_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), next);
    chain.take(MOST_LINKS).last().unwrap_or_default()
}

/// A hidden file with the permissions of the earlier file, or else those of any new file.
fn create_in(folder: &Path, earlier: Option<Metadata>) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    let draft = (builder.prefix(".popcap-")).make_in(folder, |path| File::create_new(path))?;
    if let Some(earlier) = earlier {
        // Some file systems have no permissions to set, and the result matters more.
        let _ = draft.as_file().set_permissions(earlier.permissions());
    }
    Ok(draft)
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|cause| {
        Error::new(format!(
            "Cannot create the folder {}: {cause}. Choose another.",
            path.display()
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_record_is_known_as_its_own_kind_and_not_as_the_other() {
        let records = [
            include_str!("../../scenarios/recorded/leaderboard.json"),
            include_str!("../../scenarios/recorded/pvc.json"),
        ];
        let kinds = |text| [Content::Leaderboard, Content::Record].map(|kind| kind.starts(text));
        assert_eq!(records.map(kinds), [[true, false], [false, true]]);
    }
}
