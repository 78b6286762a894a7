//! Quantiles of the normal law, which are most of the work in a synthetic catalog.

use crate::random::normal_quantile;
use std::cell::RefCell;
use std::rc::Rc;

/// A catalog needs two tables, and a thread's next run mostly needs the same two.
const KEPT: usize = 2;
/// Longer tables are not worth their memory: such a run takes far longer than they do.
const LONGEST_KEPT: u32 = 100_000;

/// The middles of the lowest `count` among `parts` equally likely parts of the law.
pub fn lowest(count: u32, parts: u32) -> Rc<[f64]> {
    thread_local! {
        static TABLES: RefCell<Vec<(u32, Rc<[f64]>)>> = const { RefCell::new(Vec::new()) };
    }
    TABLES.with_borrow_mut(|tables| {
        let fits = |kept: &&(u32, Rc<[f64]>)| (kept.0, kept.1.len()) == (parts, count as usize);
        if let Some((_, table)) = tables.iter().find(fits) {
            return Rc::clone(table);
        }
        let middle = |part| normal_quantile((f64::from(part) + 0.5) / f64::from(parts));
        let table = (0..count).map(middle).collect();
        if count <= LONGEST_KEPT {
            tables.insert(0, (parts, Rc::clone(&table)));
            tables.truncate(KEPT);
        }
        table
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kept_table_answers_only_its_own_question() {
        for (count, parts) in [(2, 2), (2, 20), (1, 2), (2, 2), (2, 20), (2, 20)] {
            let table = lowest(count, parts);
            let first = if parts == 2 { -0.674_490 } else { -1.959_964 };
            assert_eq!(table.len(), count as usize);
            assert!((table[0] - first).abs() < 1e-6, "{count} of {parts}");
        }
    }
}
