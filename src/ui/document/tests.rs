use super::*;
use crate::data::{CatalogData, FileId, TraceData};
use std::sync::Arc;

const WITH_DOMAINS: &str = "aaaaaaaaaaaaaaaa00000000";
const PLAIN: &str = "bbbbbbbbbbbbbbbb";
const CATALOG: &str = "cccccccccccccccc";

fn id(hash: &str) -> FileId {
    FileId {
        name: "file".into(),
        hash: hash.into(),
    }
}

/// A log with seven clients in four domains, one with neither, or else a catalog.
fn reading(hash: &str) -> Reading {
    let (mut reading, mut trace, mut catalog) = <(Reading, TraceData, CatalogData)>::default();
    (trace.file, catalog.file, catalog.views) = (id(hash), id(hash), vec![3.0, 2.0]);
    if hash == WITH_DOMAINS {
        (trace.client, trace.clients) = (Some(Vec::new()), 7);
        (trace.domain, trace.domains) = (Some(Vec::new()), 4);
    }
    match hash {
        WITH_DOMAINS | PLAIN => reading.data.trace = Some(Arc::new(trace)),
        _ => reading.data.catalog = Some(Arc::new(catalog)),
    }
    reading
}

#[test]
fn a_file_leaves_nothing_in_the_link_once_another_has_replaced_it() {
    let link = |hashes: &[&str]| {
        let mut document = Document::new();
        hashes.iter().for_each(|hash| document.take(reading(hash)));
        document.link()
    };
    assert!(link(&[WITH_DOMAINS]).contains("domains.count=4"));
    for first in [WITH_DOMAINS, PLAIN, CATALOG] {
        for second in [WITH_DOMAINS, PLAIN, CATALOG] {
            assert_eq!(link(&[first, second]), link(&[second]));
        }
    }
}

#[test]
fn a_correction_reaches_the_places_that_use_the_file_and_no_other() {
    let (mut document, mut corrected) = (Document::new(), reading("dddddddddddddddd"));
    document.put(PlaceId::Papers, &reading(CATALOG));
    Rc::make_mut(&mut corrected.source).corrects = Some(id(CATALOG));
    document.take(corrected);
    let named = document.addresses.map(|each| each.scenario.named_file());
    assert_eq!(
        named,
        [None, None, None, Some(id("dddddddddddddddd")), None]
    );
}
