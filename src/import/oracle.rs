//! libCacheSim's `oracleGeneral`: packed little-endian records of a `u32` time, a `u64` id, a `u32`
//! size and an `i64` next access. Belady works out next accesses itself, so the last is not kept.

use super::notes::{EXAMPLES, Notes, Skip};
use super::options::{Format, Role};
use super::packing::{Budget, Stream};
use super::record::{RECORD, Record, id, next_access, size, time};
use super::report::{Column, Sample};
use super::rows::{Binary, Rows, pick};
use crate::error::Result;

/// Records read at a time: few enough to stay in the processor's cache while they are taken apart.
const BATCH: usize = 4096;

pub fn read(
    mut stream: Stream,
    budget: &mut Budget,
    rows: &mut Rows,
    notes: &mut Notes,
) -> Result<()> {
    describe(stream.head(), notes);
    rows.expect(vec![Role::Time, Role::Video, Role::Size], true)?;
    let expected = (stream.size / RECORD as u64) as usize;
    rows.reserve(expected);

    let mut buffer = vec![[0; RECORD]; BATCH];
    let mut sized = Vec::new();
    let mut read = 0;
    loop {
        let filled = budget.fill(&mut stream, buffer.as_flattened_mut())?;
        let mut records = &buffer[..filled / RECORD];
        if records.iter().any(|record| size(record) == 0) {
            // As libCacheSim does.
            sized.clear();
            for (number, record) in (read + 1..).zip(records) {
                match size(record) {
                    0 => notes.skip(Skip::NotPositive(Role::Size), notes.place(number)),
                    _ => sized.push(*record),
                }
            }
            records = &sized;
        }
        append(records, rows, notes);
        rows.check_room()?;
        read += (filled / RECORD) as u32;
        notes.rows += filled.div_ceil(RECORD) as u64;
        if filled % RECORD != 0 {
            notes.skip(Skip::CutShort, notes.place(read + 1));
        }
        if filled < BATCH * RECORD {
            return Ok(());
        }
    }
}

fn append(records: &[Record], rows: &mut Rows, notes: &mut Notes) {
    append_times(records, &mut rows.binary, notes);
    let Binary {
        videos,
        first_sizes,
        ..
    } = &mut rows.binary;
    let before = rows.video.len();
    let mut has_changes = !rows.bytes.is_empty();
    rows.video.extend(records.iter().map(|record| {
        let (id, size) = (id(record), size(record));
        // Most ids are known, and a plain lookup is quicker than an entry.
        let (number, first_size) = videos.get(&id).copied().unwrap_or_else(|| {
            let video = (videos.len() as u32, size);
            videos.insert(id, video);
            first_sizes.push(size.into());
            video
        });
        has_changes |= size != first_size;
        number
    }));
    if has_changes {
        let unlisted = &rows.video[rows.bytes.len()..before];
        rows.bytes.reserve(rows.video.capacity() - rows.bytes.len());
        rows.bytes.extend(pick(first_sizes, unlisted));
        rows.bytes
            .extend(records.iter().map(|record| u64::from(size(record))));
    }
}

fn append_times(records: &[Record], binary: &mut Binary, notes: &mut Notes) {
    let mut steps_back = false;
    for together in records.chunk_by(|a, b| time(a) == time(b)) {
        let stamp = time(&together[0]);
        let seconds = f64::from(stamp) - f64::from(*binary.start.get_or_insert(stamp));
        let latest = binary.times.span();
        steps_back |= seconds < latest;
        binary.times.push(seconds.max(latest), together.len());
    }
    if steps_back {
        notes.assume("Time steps back in places. The records keep their order, as in libCacheSim, and the clock waits.");
    }
}

fn describe(head: &[u8], notes: &mut Notes) {
    let file = notes.file();
    file.format = Some(Format::OracleGeneral);
    file.columns = [
        ("time", Some(Role::Time)),
        ("id", Some(Role::Video)),
        ("size", Some(Role::Size)),
        ("next access", None),
    ]
    .map(|(name, role)| Column {
        name: name.into(),
        role,
    })
    .into();
    let sample = |(line, record)| Sample {
        line,
        cells: vec![
            time(record).to_string(),
            id(record).to_string(),
            size(record).to_string(),
            next_access(record).to_string(),
        ],
    };
    file.first_rows = (1..)
        .zip(head.as_chunks().0)
        .take(EXAMPLES)
        .map(sample)
        .collect();
}
