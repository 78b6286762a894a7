//! Brings data into the processor's cache before it is needed.
//!
//! WebAssembly has no instruction for that. So a method named `prefetch` reads the data, and returns
//! some number made of it. A short loop of such reads lets the processor wait for many at once.

/// The bytes that a processor fetches from memory at once.
const CACHE_LINE: usize = 64;

/// Reads one field of a few items, which brings in most of a list. This has no loop to mispredict
/// unless the list is long.
#[inline]
pub fn prefetch_list<T>(list: &[T], field: impl Fn(&T) -> u32) -> u32 {
    let (Some(first), Some(last)) = (list.first(), list.last()) else {
        return 0;
    };
    if size_of_val(list) > 6 * CACHE_LINE {
        return prefetch_lines(list, field);
    }
    field(first) ^ field(&list[list.len() / 2]) ^ field(last)
}

/// Reads one field in every line of a list.
#[inline]
pub fn prefetch_lines<T>(list: &[T], field: impl Fn(&T) -> u32) -> u32 {
    let items = list.iter().step_by((CACHE_LINE / size_of::<T>()).max(1));
    items.fold(list.last().map_or(0, &field), |read, item| {
        read ^ field(item)
    })
}
