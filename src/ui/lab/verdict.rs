//! The sentence that says which system leads, and by how much.

use super::batch::Reading;
use crate::scenario::System;
use crate::study::{Estimate, Method};

/// A lead below this would be printed as nothing.
const LEAST_LEAD: f64 = 0.0005;

pub fn of(found: &Reading) -> Option<String> {
    if found.scenario.is_miniature() {
        return Some(
            "These are estimates from a miniature. Only the full run says who leads.".into(),
        );
    }
    // A proxy that fetches ahead has the origin send more than it serves to viewers.
    let metric = if found.scenario.fetches_ahead() {
        "origin_sent_share"
    } else {
        "origin_share"
    };
    let shares = |&system: &System| (system, found.values(Method::System(system), metric));
    sentence(&found.sweep.systems().iter().map(shares).collect::<Vec<_>>())
}

/// `shares` has each system's origin share in each replication. There is no sentence until all are there.
fn sentence(shares: &[(System, Vec<Option<f64>>)]) -> Option<String> {
    let with_mean = |(system, values): &(System, Vec<Option<f64>>)| {
        let mean = Estimate::of(values.iter().copied().collect::<Option<Vec<_>>>()?)?.mean;
        Some((mean, *system, values.clone()))
    };
    let mut ranked: Vec<_> = shares.iter().map(with_mean).collect::<Option<_>>()?;
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (references, contestants): (Vec<_>, Vec<_>) =
        ranked.into_iter().partition(|each| each.1.is_reference());
    let reference = references.first().map(|(share, system, _)| {
        format!(
            "“{}” leaves {:.1}%, but only by seeing the future.",
            system.label(),
            100.0 * share
        )
    });
    let sentences: Vec<_> = race(&contestants).into_iter().chain(reference).collect();
    Some(sentences.join(" "))
}

/// `ranked` has each system with its mean share and its shares, the best first.
fn race(ranked: &[(f64, System, Vec<Option<f64>>)]) -> Option<String> {
    let (share, leader, values) = ranked.first()?;
    let leader = leader.label();
    let left = format!("{:.1}% of the bytes", 100.0 * share);
    let Some((_, second, others)) = ranked.get(1) else {
        return Some(format!("With “{leader}”, the origin serves {left}."));
    };
    let (second, lead) = (second.label(), Estimate::paired(others, values)?);
    let points = 100.0 * lead.mean;
    Some(if lead.mean < LEAST_LEAD {
        format!("“{leader}” and “{second}” tie for the lead, and leave the origin {left}.")
    } else if lead.low() <= 0.0 {
        format!(
            "“{leader}” leaves the origin {left}, but its lead of {points:.1} points over “{second}” may be chance."
        )
    } else {
        format!(
            "“{leader}” leads. It leaves the origin {left}, {points:.1} points less than “{second}”."
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(rows: &[(&str, &[f64])]) -> Option<String> {
        let known = |share: &f64| Some(*share).filter(|share| !share.is_nan());
        let row = |(name, shares): &(&str, &[f64])| {
            (
                System::parse(name, "none").unwrap(),
                shares.iter().map(known).collect(),
            )
        };
        sentence(&rows.iter().map(row).collect::<Vec<_>>())
    }

    #[test]
    fn the_leader_is_compared_with_the_second_and_doubt_is_said() {
        assert_eq!(
            said(&[
                ("popcap@popcap", &[0.34]),
                ("lru", &[0.5]),
                ("prop@popular", &[0.314])
            ])
            .unwrap(),
            "“PROP peers + popular proxy” leads. It leaves the origin 31.4% of the bytes, 2.6 points less than “PopCap”."
        );
        assert!(
            said(&[("lru", &[0.3, 0.4]), ("lfu", &[0.36, 0.38])])
                .unwrap()
                .ends_with("may be chance.")
        );
        assert!(
            said(&[("lru", &[0.3]), ("lfu", &[0.3001])])
                .unwrap()
                .contains("tie")
        );
        assert_eq!(
            said(&[("lru", &[0.3])]).unwrap(),
            "With “LRU peers”, the origin serves 30.0% of the bytes."
        );
        assert_eq!(said(&[("lru", &[0.3]), ("lfu", &[f64::NAN])]), None);
    }

    #[test]
    fn belady_is_a_reference_and_never_the_leader() {
        assert_eq!(
            said(&[
                ("none@belady", &[0.33]),
                ("none@lru", &[0.56]),
                ("none@lfu", &[0.46])
            ])
            .unwrap(),
            "“LFU proxy” leads. It leaves the origin 46.0% of the bytes, 10.0 points less than “LRU proxy”. \
             “Belady proxy” leaves 33.0%, but only by seeing the future."
        );
    }
}
