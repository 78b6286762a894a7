//! What syslog, Docker and journald put around each line of a log.

use super::row::Row;
use super::split::Split;
use super::split::json::Json;

pub enum Wrapper {
    /// Words before the line.
    Prefix,
    /// A JSON object that has the line in this column.
    Json(Json, usize),
}

impl Wrapper {
    /// The wrapper that the first lines may have. Only what is found inside shows whether it is one.
    pub fn guess(head: &str) -> Option<Self> {
        let lines: Vec<&str> = head.lines().filter(|line| !line.is_empty()).collect();
        if let Some((mut json, names)) = Json::recognise(&lines) {
            let rows: Vec<Row> = lines.iter().map(|line| fields(&mut json, line)).collect();
            let slashes = |column| rows.iter().filter(move |row| row.get(column).contains('/'));
            let length = |&column: &usize| {
                slashes(column)
                    .map(|row| row.get(column).len())
                    .sum::<usize>()
            };
            return Some(Self::Json(json, (0..names.len()).max_by_key(length)?));
        }
        let wrapped = lines.iter().filter_map(|line| after_prefix(line));
        (wrapped.count() * 2 > lines.len()).then_some(Self::Prefix)
    }

    /// The same number of lines, each without its wrapper if it has one.
    pub fn remove(&mut self, block: &str) -> String {
        let mut inside = String::with_capacity(block.len());
        for line in block.lines() {
            match self {
                Self::Prefix => inside += after_prefix(line).unwrap_or(line),
                Self::Json(json, column) => match fields(json, line).get(*column) {
                    "" => inside += line,
                    text => inside += &text.replace(['\n', '\r'], " "),
                },
            }
            inside.push('\n');
        }
        inside
    }
}

fn fields(json: &mut Json, line: &str) -> Row {
    let mut row = Row::default();
    // A line that is no object leaves the row empty, and is no error.
    let _ = json.split(line, &mut row);
    row
}

/// What follows syslog's `Mar 1 08:00:00 web nginx[12]:`, Kubernetes's `… stdout F` or Docker Compose's `web |`,
/// or any words before a JSON object.
fn after_prefix(line: &str) -> Option<&str> {
    const MOST_WORDS: usize = 8;
    // The newer form of syslog has six words, and then a dash or data in brackets.
    if line.starts_with('<') && line.split_once('>')?.1.starts_with("1 ") {
        let data = line.splitn(7, ' ').nth(6)?;
        return data
            .strip_prefix("- ")
            .or_else(|| Some(data.split_once("] ")?.1));
    }
    let mut spaces = line.match_indices(' ').take(MOST_WORDS).map(|(at, _)| at);
    let ends_prefix = |&at: &usize| {
        let ends = [":", " |", " stdout F", " stderr F"];
        ends.iter().any(|end| line[..at].ends_with(end)) || line[at..].starts_with(" {\"")
    };
    Some(&line[spaces.find(ends_prefix)? + 1..])
}
