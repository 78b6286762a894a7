//! Makes rows into a catalog, most viewed video first, so that their order changes nothing.

mod listing;

use super::naming::Naming;
use super::notes::Notes;
use super::rows::{Rows, fill_gaps, mean_length, mean_size, pick, present};
use super::{Options, trace};
use crate::data::{CatalogData, Ratings, requests_by_video};
use std::collections::BTreeSet;

pub fn build(mut rows: Rows, options: &Options, notes: &mut Notes) -> (CatalogData, Naming) {
    let (mut catalog, order) = if rows.views.is_empty() {
        from_requests(&mut rows, options, notes)
    } else {
        listing::catalog(&mut rows, options, notes)
    };
    fill_gaps(&mut catalog.bytes, mean_size, "size", notes);
    fill_gaps(&mut catalog.seconds, mean_length, "length", notes);
    if catalog.bytes.is_none() && catalog.seconds.is_none() {
        notes.assume("There are no sizes or lengths: the videos get the scenario's lengths.");
    }
    let mut naming = Naming::take(&mut rows);
    naming.order = order;
    (catalog, naming)
}

/// The catalog, and the id of each of its videos.
fn from_requests(rows: &mut Rows, options: &Options, notes: &mut Notes) -> (CatalogData, Vec<u32>) {
    let pieced_views = trace::views_if_in_pieces(rows, options, notes);
    let is_in_pieces = pieced_views.is_some();
    let views = pieced_views.unwrap_or_else(|| requests_by_video(&rows.video, rows.videos()));
    let sizes = rows.sizes_by_video();
    let names = rows.video_names.listed();
    let mut order: Vec<u32> = (0..rows.videos()).collect();
    order.sort_by_key(|&video| {
        let video = video as usize;
        (
            std::cmp::Reverse((views[video] as u64, sizes.get(video))),
            names.get(video),
        )
    });
    notes.assume(match (rows.stars.is_empty(), sizes.is_empty()) {
        _ if is_in_pieces => "A video has as many views as its most wanted piece has requests.",
        (false, _) => "Each rating counts as one view of its film.",
        (true, true) => "Each row counts as one view of its video.",
        (true, false) => "Each row counts as one view of its video, which gets its largest size.",
    });
    let catalog = CatalogData {
        releases: None,
        views: pick(&views, &order),
        bytes: present(pick(&sizes, &order)),
        seconds: rows
            .lengths_by_video()
            .map(|lengths| pick(&lengths, &order)),
        ratings: (!rows.stars.is_empty()).then(|| Ratings {
            by_user: ratings_by_user(rows, &order, notes),
            genres: genre_bits(rows, &pick(&names, &order), notes),
        }),
        file: Default::default(),
    };
    (catalog, order)
}

fn ratings_by_user(rows: &Rows, order: &[u32], notes: &mut Notes) -> Vec<Vec<(u32, f32)>> {
    let mut rank = vec![0; order.len()];
    for (place, &video) in order.iter().enumerate() {
        rank[video as usize] = place as u32;
    }
    let mut by_user = vec![Vec::new(); rows.client_names.len()];
    for ((&user, &video), &stars) in rows.client.iter().zip(&rows.video).zip(&rows.stars) {
        by_user[user as usize].push((rank[video as usize], stars));
    }
    for rated in &mut by_user {
        rated.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        rated.dedup_by_key(|(video, _)| *video);
    }
    if by_user.iter().map(Vec::len).sum::<usize>() < rows.stars.len() {
        notes.assume("Where a user rated a film more than once, the highest rating is kept.");
    }
    let mut named: Vec<_> = rows
        .client_names
        .listed()
        .into_iter()
        .zip(by_user)
        .collect();
    named.sort_by_key(|&(name, _)| (name.len(), name));
    named.into_iter().map(|(_, rated)| rated).collect()
}

fn genre_bits(rows: &Rows, films: &[&str], notes: &mut Notes) -> Vec<u32> {
    let genres_of = |film: &str| {
        let listed = rows.genres.get(film).map_or("", String::as_str);
        listed
            .split('|')
            .map(str::trim)
            .filter(|&genre| !genre.is_empty() && genre != "(no genres listed)")
    };
    let all: BTreeSet<&str> = films.iter().flat_map(|film| genres_of(film)).collect();
    let kept: Vec<&str> = all.iter().copied().take(u32::BITS as usize).collect();
    if all.is_empty() {
        notes.assume("The films have no genres. Add movies.csv to give them some.");
    } else if kept.len() < all.len() {
        notes.assume(format!(
            "Only the first {} of {} genres by name are used.",
            kept.len(),
            all.len()
        ));
    }
    let bits = |film: &&str| {
        genres_of(film)
            .filter_map(|genre| kept.binary_search(&genre).ok())
            .fold(0, |bits, bit| bits | 1 << bit)
    };
    films.iter().map(bits).collect()
}
