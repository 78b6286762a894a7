//! One request of libCacheSim's binary format, `oracleGeneral`.

pub const RECORD: usize = 24;

pub type Record = [u8; RECORD];

fn field<const N: usize>(record: &Record, start: usize) -> [u8; N] {
    std::array::from_fn(|offset| record[start + offset])
}

pub fn time(record: &Record) -> u32 {
    u32::from_le_bytes(field(record, 0))
}

pub fn id(record: &Record) -> u64 {
    u64::from_le_bytes(field(record, 4))
}

pub fn size(record: &Record) -> u32 {
    u32::from_le_bytes(field(record, 12))
}

pub fn next_access(record: &Record) -> i64 {
    i64::from_le_bytes(field(record, 16))
}

/// The format has no magic number, but text and packed data never hold a believable next access
/// in every record.
pub fn recognises(head: &[u8]) -> bool {
    let (records, _) = head.as_chunks::<RECORD>();
    let believable = |record| matches!(next_access(record), -2..0x100_0000_0000 | i64::MAX);
    !records.is_empty() && records.iter().all(believable)
}
