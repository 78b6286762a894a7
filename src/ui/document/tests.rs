use super::*;
use crate::data::{CatalogData, FileId, TraceData};
use std::sync::Arc;

fn reading(data: Loaded, corrects: Option<&FileId>) -> Reading {
    let source = Source {
        corrects: corrects.cloned(),
        ..Source::default()
    };
    Reading {
        source,
        report: Default::default(),
        data: Ok(data),
    }
}

fn id(hash: &str) -> FileId {
    FileId {
        name: "file".into(),
        hash: hash.into(),
    }
}

fn catalog(hash: &str) -> Loaded {
    let (file, views) = (id(hash), vec![3.0, 2.0]);
    Loaded::Catalog(Arc::new(CatalogData {
        file,
        views,
        ..CatalogData::default()
    }))
}

/// A log with seven clients in four domains if its hash is long, and otherwise one with neither.
fn log(hash: &str) -> Loaded {
    let file = id(hash);
    let column = file.has_domains().then(Vec::new);
    let (clients, domains) = if file.has_domains() { (7, 4) } else { (0, 0) };
    let (client, domain) = (column.clone(), column);
    Loaded::Trace(Arc::new(TraceData {
        file,
        client,
        clients,
        domain,
        domains,
        ..TraceData::default()
    }))
}

#[test]
fn a_file_leaves_nothing_in_the_link_once_another_has_replaced_it() {
    let files: [fn() -> Loaded; 3] = [
        || log("aaaaaaaaaaaaaaaa00000000"),
        || log("bbbbbbbbbbbbbbbb"),
        || catalog("cccccccccccccccc"),
    ];
    let link = |opened: &[fn() -> Loaded]| {
        let mut document = Document::new();
        opened
            .iter()
            .for_each(|file| document.take(reading(file(), None)));
        document.link()
    };
    assert!(link(&files[..1]).contains("domains.count=4"));
    for (first, second) in files
        .into_iter()
        .flat_map(|first| files.map(|second| (first, second)))
    {
        assert_eq!(link(&[first, second]), link(&[second]));
    }
}

#[test]
fn a_correction_reaches_the_places_that_use_the_file_and_no_other() {
    let (old, new) = ("aaaaaaaaaaaaaaaa", "bbbbbbbbbbbbbbbb");
    let mut document = Document::new();
    document.put(PlaceId::Papers, &reading(catalog(old), None));
    document.take(reading(catalog(new), Some(&id(old))));
    assert_eq!(
        document.addresses.each_ref().map(Address::file),
        [None, None, None, Some(id(new))]
    );
}
