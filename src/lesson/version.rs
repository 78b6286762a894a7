//! Tells the versions of an assignment apart. Work on one version says nothing about another, whose
//! choices may stand in another order and whose tasks may have other targets.

use super::Lesson;
use crate::random;

/// The fingerprint of the assignment that comes with the page.
const READY: &str = "61fe94a72571bd55";

/// For each shipped lesson that has been reworded, its fingerprint in a release and its fingerprint now.
/// Teachers made assignments of these without keeping a file, so the shipped lesson has to go on
/// marking them. It must keep its choices in their order, and accept what its task used to ask for.
const REWORDED: &[(&str, &str)] = &[
    ("87913dfdbe40720d", "dbc12d531ecf19ef"), // long-tail
    ("e8199349cd9142fe", "1aa2b0f20d6526d0"), // log-copies
    ("dc53801ca4248462", "1703eae8e91b6aed"), // not-twice
    ("d435c88ded600fca", "cb4ea217cf861381"), // lazy-updates
    ("d4631f9443edea76", "7dc05861954113d8"), // local-knowledge
    ("ce46aefb974db826", "d8949bb53d1af133"), // link-size
    ("be2390bce367424b", "84f978f4cdfa8e42"), // one-policy
];

impl Lesson {
    /// A hash of all that a student sees. A lesson has the same one as its assignment.
    pub fn fingerprint(&self) -> &str {
        let hash = || format!("{:016x}", random::hash(self.assignment_text().bytes()));
        self.fingerprint.get_or_init(hash)
    }

    /// Whether it can mark work on the assignment with this fingerprint.
    pub(super) fn is_version(&self, fingerprint: &str) -> bool {
        fingerprint == self.fingerprint() || REWORDED.contains(&(fingerprint, self.fingerprint()))
    }

    /// Names the file that has an assignment's answers, for its teacher.
    pub fn where_answers_are(&self) -> &'static str {
        match self.fingerprint() {
            READY => "the file examples/size-a-cache.toml from PopCap Lab's source code",
            _ => "the lesson file that you made the assignment from",
        }
    }
}
