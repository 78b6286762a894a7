//! What a file calls its videos, for the page to show.

use super::names::Names;
use super::rows::Rows;

/// The names of the most popular videos are kept up to this many bytes, and those of the rest are not.
const MOST_BYTES: usize = 32 << 20;
/// A longer name keeps only its end, which is what tells URLs apart.
const LONGEST: usize = 120;

#[derive(Default)]
pub struct Naming {
    names: Names,
    /// A binary trace has numbers for names. Each is here with its video.
    numbers: Vec<(u32, u64)>,
    /// For each video of a catalog, the number of its name. A trace's videos have their names' numbers.
    pub order: Vec<u32>,
}

impl Naming {
    pub fn take(rows: &mut Rows) -> Self {
        let numbers = rows.binary.videos.iter();
        Self {
            names: std::mem::take(&mut rows.video_names),
            numbers: numbers.map(|(&id, &(video, _))| (video, id)).collect(),
            order: Vec::new(),
        }
    }

    /// A line for each of the data's videos at these places.
    pub fn lines(mut self, places: &[u32]) -> String {
        self.numbers.sort_unstable();
        let mut lines = String::new();
        for &place in places {
            let video = self.order.get(place as usize).copied().unwrap_or(place);
            if let Some((_, id)) = self.numbers.get(video as usize) {
                lines += &id.to_string();
            } else if let Some(name) = self.names.get(video).map(str::trim) {
                let start = name.ceil_char_boundary(name.len().saturating_sub(LONGEST));
                lines.extend((start > 0).then_some('…'));
                lines.extend(name[start..].chars().filter(|c| !c.is_control()));
            }
            lines.push('\n');
            if lines.len() > MOST_BYTES {
                break;
            }
        }
        lines
    }
}
