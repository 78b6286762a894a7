//! Makes a catalog of rows that list videos with their views. A video may be listed more than once,
//! and one row may be the total of the others.

use crate::data::CatalogData;
use crate::import::notes::{Notes, Skip};
use crate::import::rows::{NO_ID, Rows, pick, present};
use crate::import::{Options, Repeated};
use std::cmp::Reverse;

/// The catalog, and the id of each of its videos.
pub fn catalog(rows: &mut Rows, options: &Options, notes: &mut Notes) -> (CatalogData, Vec<u32>) {
    let mut order: Vec<u32> = (0..rows.views.len() as u32).collect();
    if let Some(total) = row_of_totals(rows) {
        notes.skip(Skip::Total, rows.place[total]);
        order.remove(total);
    }
    sort_by_falling_views(rows, &mut order);

    // Each video keeps its row with the most views.
    let mut kept_row = vec![None; rows.videos() as usize];
    let mut repeats = Vec::new();
    order.retain(|&row| {
        let video = rows.video[row as usize];
        let kept = if video == NO_ID {
            row
        } else {
            *kept_row[video as usize].get_or_insert(row)
        };
        repeats.extend((kept != row).then_some((row as usize, kept as usize)));
        kept == row
    });
    repeats.sort_unstable();
    if !repeats.is_empty() {
        match what_repeats_mean(rows, options, notes) {
            Repeated::Add => {
                for (row, kept) in repeats {
                    rows.views[kept] += rows.views[row];
                }
                sort_by_falling_views(rows, &mut order);
            }
            Repeated::Largest => {
                for (row, _) in repeats {
                    notes.skip(Skip::RepeatedId, rows.place[row]);
                }
            }
        }
    }
    let catalog = CatalogData {
        views: pick(&rows.views, &order),
        seconds: present(pick(&rows.seconds, &order)),
        bytes: present(pick(&rows.bytes, &order)),
        ..CatalogData::default()
    };
    (catalog, pick(&rows.video, &order))
}

fn sort_by_falling_views(rows: &Rows, order: &mut [u32]) {
    // The bits of numbers that are not negative sort as the numbers do.
    order.sort_by_key(|&row| {
        let row = row as usize;
        let seconds = rows.seconds.get(row).map(|seconds| seconds.to_bits());
        Reverse((rows.views[row].to_bits(), rows.bytes.get(row), seconds))
    });
}

/// A first or last row that is emptier than every other, and has the views of all of them together.
/// This finds a total whatever the language of its label.
fn row_of_totals(rows: &Rows) -> Option<usize> {
    let (count, all) = (rows.views.len(), rows.views.iter().sum::<f64>());
    let is_total = |&row: &usize| {
        let as_empty = rows
            .filled
            .iter()
            .filter(|&&cells| cells <= rows.filled[row]);
        count > 2 && 2.0 * rows.views[row] == all && as_empty.count() == 1
    };
    [0, count - 1].into_iter().find(is_total)
}

/// Rows with a day's views each must be added up, and rows that repeat a running total must not.
/// A running total hardly ever falls from one date to the next.
fn what_repeats_mean(rows: &Rows, options: &Options, notes: &mut Notes) -> Repeated {
    /// A total falls now and then, when a site takes back views that it thinks were faked.
    const MOST_FALLS_OF_A_TOTAL: f64 = 0.15;
    notes.depends_on("repeated");
    if let Some(chosen) = options.repeated {
        return chosen;
    }
    let is_dated = |&row: &usize| rows.video[row] != NO_ID && rows.time[row].is_finite();
    let mut dated: Vec<usize> = (0..rows.time.len()).filter(is_dated).collect();
    dated.sort_by(|&a, &b| {
        (rows.video[a].cmp(&rows.video[b])).then(rows.time[a].total_cmp(&rows.time[b]))
    });
    let steps = dated.windows(2).map(|pair| (pair[0], pair[1]));
    let steps =
        steps.filter(|&(a, b)| rows.video[a] == rows.video[b] && rows.time[a] < rows.time[b]);
    let falls = steps
        .clone()
        .filter(|&(a, b)| rows.views[b] < rows.views[a]);
    if falls.count() as f64 > MOST_FALLS_OF_A_TOTAL * steps.count() as f64 {
        notes.assume("Videos are listed for several dates, and their views often fall from one to the next. So each row is taken for the views of its date, and they are added up. If they are running totals, keep only the largest (--repeated largest).");
        return Repeated::Add;
    }
    notes.assume("A video listed more than once keeps its row with the most views; the rows are not added up. If each row has the views of one day or one country, have them added (--repeated add).");
    Repeated::Largest
}
