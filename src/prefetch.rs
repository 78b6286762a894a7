//! Brings data into the processor's cache before it is needed.
//!
//! WebAssembly has no instruction for that. So a method named `prefetch` reads the data, and returns
//! some number made of it. A short loop of such reads lets the processor wait for many at once.

/// The bytes that a processor fetches from memory at once.
const CACHE_LINE: usize = 64;

/// Reads one field of enough items to bring in a whole list.
#[inline]
pub fn prefetch_list<T>(list: &[T], field: impl Fn(&T) -> u32) -> u32 {
    let (Some(first), Some(last)) = (list.first(), list.last()) else {
        return 0;
    };
    // The processor brings in a line's neighbour by itself, so three reads do for a short list.
    let mut read = field(first) ^ field(&list[list.len() / 2]) ^ field(last);
    if size_of_val(list) > 6 * CACHE_LINE {
        for item in list.iter().step_by((CACHE_LINE / size_of::<T>()).max(1)) {
            read ^= field(item);
        }
    }
    read
}
