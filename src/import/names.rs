//! Numbers the ids of videos or clients from 0, in the order in which they first appear.

use rustc_hash::FxHashMap;
use twox_hash::XxHash3_128;

/// 96 bits of a name's hash. Among a billion names, the chance that two share one is below 10⁻¹¹.
type Fingerprint = [u32; 3];

fn fingerprint(name: &str) -> Fingerprint {
    let hash = XxHash3_128::oneshot(name.as_bytes());
    [hash as u32, (hash >> 32) as u32, (hash >> 64) as u32]
}

/// Texts that lie one after another in one string.
#[derive(Default)]
struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    #[inline]
    fn push(&mut self, text: &str) {
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
    }

    fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.joined[start..self.ends[index]]
    }
}

/// A name can be numbered at once, or wait for others. The table is too large for the processor's
/// cache, and many lookups in a row can wait for memory together.
#[derive(Default)]
pub struct Names {
    numbers: FxHashMap<Fingerprint, u32>,
    /// Each name at its number.
    names: Texts,
    waiting: Texts,
    waiting_fingerprints: Vec<Fingerprint>,
}

impl Names {
    pub fn number(&mut self, name: &str) -> u32 {
        *self.numbers.entry(fingerprint(name)).or_insert_with(|| {
            self.names.push(name);
            self.names.ends.len() as u32 - 1
        })
    }

    /// Keeps a name for [`number_waiting`](Self::number_waiting).
    #[inline]
    pub fn enqueue(&mut self, name: &str) {
        self.waiting.push(name);
        self.waiting_fingerprints.push(fingerprint(name));
    }

    #[inline]
    pub fn waiting(&self) -> usize {
        self.waiting_fingerprints.len()
    }

    /// Appends the numbers of the names that are waiting to `column`.
    pub fn number_waiting(&mut self, column: &mut Vec<u32>) {
        const NEW: u32 = u32::MAX;
        let start = column.len();
        let known = |fingerprint| self.numbers.get(fingerprint).copied().unwrap_or(NEW);
        column.extend(self.waiting_fingerprints.iter().map(known));
        let mut waiting = std::mem::take(&mut self.waiting);
        for (index, number) in column[start..].iter_mut().enumerate() {
            if *number == NEW {
                *number = self.number(waiting.get(index));
            }
        }
        waiting.joined.clear();
        waiting.ends.clear();
        self.waiting = waiting;
        self.waiting_fingerprints.clear();
    }

    pub fn get(&self, number: u32) -> Option<&str> {
        ((number as usize) < self.len()).then(|| self.names.get(number as usize))
    }

    pub fn len(&self) -> usize {
        self.names.ends.len()
    }

    pub fn any_has(&self, text: &str) -> bool {
        memchr::memmem::find(self.names.joined.as_bytes(), text.as_bytes()).is_some()
    }

    /// Each name at its number.
    pub fn listed(&self) -> Vec<&str> {
        (0..self.len())
            .map(|number| self.names.get(number))
            .collect()
    }

    /// Numbers a column by first appearance again, and forgets the names that it no longer holds.
    /// No name can be added afterwards.
    pub fn renumber(&mut self, column: &mut [u32]) {
        let old = std::mem::take(self).names;
        let mut numbers = vec![None; old.ends.len()];
        for id in column {
            *id = *numbers[*id as usize].get_or_insert_with(|| {
                self.names.push(old.get(*id as usize));
                self.len() as u32 - 1
            });
        }
    }
}
