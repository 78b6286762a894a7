//! Makes the catalog's plot from the systems' censuses.

use super::sight::Sight;
use crate::chart::{Age, Axis, Lane, Layers, Pen, Plot, Profile, Scale, Series, Shape, Videos};
use crate::engine::{Census, Moment, Tally};
use crate::scenario::{Key, Scenario, System};
use crate::study::job::Report;
use crate::study::labels;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// With this, a single copy has a good part of a lane's height.
const LEAST_KNEE: f64 = 0.2;

/// The reports behind one system's lane.
pub struct Source {
    pub system: System,
    pub run: Option<Rc<Report>>,
    pub is_done: bool,
    pub best: Option<Rc<Report>>,
    pub pinned: Option<Rc<Report>>,
}

type Layer = fn(&Moment) -> &Tally;

/// The moments of a census that the picture shows: one, or all that the average is of.
#[derive(Clone)]
struct Cut<'a> {
    census: &'a Census,
    moments: Range<usize>,
    edges: Arc<[u32]>,
}

fn census(report: &Option<Rc<Report>>) -> Option<&Census> {
    report
        .as_ref()?
        .census()
        .filter(|census| !census.moments.is_empty())
}

impl<'a> Cut<'a> {
    /// A census that has fewer moments, as an unfinished one has, gives its last.
    fn new(census: &'a Census, moments: Range<usize>) -> Self {
        let end = moments.end.min(census.moments.len());
        Self {
            census,
            moments: moments.start.min(end - 1)..end,
            edges: census.edges.values().map(|edge| edge as u32).collect(),
        }
    }

    fn of_run(census: &'a Census, sight: &Sight) -> Self {
        let all = &census.moments;
        let Some(moment) = sight.moment else {
            let first = all.iter().position(|moment| moment.is_measured);
            return Self::new(census, first.unwrap_or(usize::MAX)..all.len());
        };
        // A pinned run may have other moments than the present one.
        let distance = |&at: &usize| (all[at].time - sight.times[moment]).abs();
        let at = (0..all.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        Self::new(census, at.map_or(0..1, |at| at..at + 1))
    }

    fn moments(&self) -> &'a [Moment] {
        &self.census.moments[self.moments.clone()]
    }

    /// The sums of a layer over its moments, divided by `parts`. It is `onward` of the way to the next moment.
    fn profile(&self, layer: Layer, parts: usize, onward: f64) -> Profile {
        let values = match self.moments() {
            [only] => layer(only).values().collect(),
            all => {
                let mut sums = vec![0.0; layer(&all[0]).values().count()];
                for moment in all {
                    for (sum, value) in sums.iter_mut().zip(layer(moment).values()) {
                        *sum += f64::from(value);
                    }
                }
                sums.iter().map(|sum| (sum / parts as f64) as f32).collect()
            }
        };
        let next = self
            .census
            .moments
            .get(self.moments.end)
            .filter(|_| onward > 0.0);
        Profile {
            edges: Arc::clone(&self.edges),
            values,
            towards: next.map(|next| (layer(next).values().collect(), onward)),
        }
    }

    fn mean(&self, layer: Layer, onward: f64) -> Profile {
        self.profile(layer, self.moments.len(), onward)
    }

    /// The highest value of a layer among these videos at any moment, so that its scale holds still.
    fn most(&self, layer: Layer, videos: &Range<u32>) -> f64 {
        let bin = |video: u32| self.edges.partition_point(|&edge| edge <= video);
        let bins = bin(videos.start).saturating_sub(1)..bin(videos.end - 1);
        let moments = self.census.moments.iter();
        moments
            .map(|moment| layer(moment).most(&bins))
            .fold(0.0, f32::max)
            .into()
    }

    /// A knee for a layer's scale: low enough that its usual value among these videos shows at the end
    /// of the run, and no lower, so that differences do.
    fn knee(&self, layer: Layer, videos: &Range<u32>) -> f64 {
        let last = self.census.moments.len() - 1;
        let at_the_end = Self {
            moments: last..last + 1,
            ..self.clone()
        };
        (at_the_end.mean(layer, 0.0).mean(videos) / 2.0).max(LEAST_KNEE)
    }

    /// The share of the peers' copies that are of what the proxy holds too.
    fn duplicated(&self) -> Option<f64> {
        let sum = |of: fn(&Moment) -> f64| self.moments().iter().map(of).sum::<f64>();
        let has_proxy = !self.moments()[0].in_proxy.is_empty();
        (has_proxy && sum(|m| m.all_copies) > 0.0)
            .then(|| sum(|m| m.duplicates) / sum(|m| m.all_copies))
    }

    /// The time in which its requests were made.
    fn period(&self, sight: &Sight) -> String {
        let (first, last) = (
            self.moments()[0].time,
            self.moments()[self.moments.len() - 1].time,
        );
        match sight.times.iter().rfind(|&&time| time < first) {
            Some(&before) => sight.period(before, last),
            None => sight.instant(last),
        }
    }

    fn when(&self, sight: &Sight) -> String {
        match self.moments() {
            [only] => format!("At {}", sight.instant(only.time)),
            _ => format!("On average over {}", self.period(sight)),
        }
    }
}

fn axes(videos: u32) -> Plot {
    let x = Axis::new("Video rank, most popular first", Scale::Rank).whole();
    let x = x.from(0.5).to(f64::from(videos) + 0.5);
    Plot::new("", "", x, Axis::linear(""))
}

fn series(name: &str, pen: Pen, lane: Lane) -> Series {
    Series {
        lane: Some(lane),
        ..Series::new(name, pen, Shape::Bars, [])
    }
}

/// The highest of a profile's values among the videos in sight.
fn top(profile: &Profile, sight: &Sight) -> f64 {
    let is_in_sight = |&bin: &usize| {
        sight.span.start < profile.edges[bin + 1] && profile.edges[bin] < sight.span.end
    };
    let bins = (0..profile.values.len()).filter(is_in_sight);
    bins.map(|bin| profile.values[bin])
        .fold(0.0, f32::max)
        .into()
}

fn requests(cut: Option<&Cut>, sight: &Sight, onward: f64) -> Series {
    let layer: Layer = |moment| &moment.requests;
    let bars = cut
        .map(|cut| cut.profile(layer, 1, onward))
        .unwrap_or_default();
    let lane = Lane {
        unit: ["request", "requests"],
        height: 0.5,
        most: match cut {
            Some(cut) if cut.moments.len() == 1 => cut.most(layer, &sight.span),
            _ => top(&bars, sight),
        },
        knee: cut.map_or(LEAST_KNEE, |cut| {
            cut.knee(layer, &sight.span) * cut.moments.len() as f64
        }),
        found: Layers {
            bars: Some(bars),
            in_proxy: None,
        },
        optimum: Layers::default(),
        remark: cut.map_or(String::new(), |cut| format!("in {}", cut.period(sight))),
    };
    series("Requests", Pen::reference(3), lane)
}

/// Without a cut, the layers are there but empty.
fn layers(system: System, cut: Option<&Cut>, onward: f64) -> Layers {
    let profile = |layer| cut.map(|cut| cut.mean(layer, onward)).unwrap_or_default();
    Layers {
        bars: system.has_peers().then(|| profile(|moment| &moment.copies)),
        in_proxy: system
            .has_proxy()
            .then(|| profile(|moment| &moment.in_proxy)),
    }
}

fn whole_percent(share: f64) -> String {
    format!("{}%", (100.0 * share).round())
}

fn remark(source: &Source, cut: Option<&Cut>, sight: &Sight) -> String {
    match (cut, cut.and_then(Cut::duplicated)) {
        (Some(cut), _) if !source.is_done => {
            format!("so far: {}", sight.instant(cut.moments()[0].time))
        }
        (_, Some(share)) => {
            let share = whole_percent(share);
            format!(
                "{share} of all copies are also in the proxy\n{share} also in the proxy\n{share} kept twice"
            )
        }
        _ if !source.system.has_peers() && !source.system.has_proxy() => "keeps nothing".into(),
        _ => String::new(),
    }
}

fn further_reading(scenario: &Scenario, has_peers: bool, has_optimum: bool) -> String {
    let mut reading = String::new();
    if has_optimum {
        reading += match (has_peers, scenario.applies(Key::CatalogGrowth)) {
            (true, true) => " Dashes mark the optimum for each moment's demand.",
            (true, false) => " Dashes mark the optimum.",
            (false, _) => " The optimum's proxy holds what is underlined.",
        };
    }
    if scenario.has_domains() && has_peers {
        reading += " The copies are those of all domains.";
    }
    if scenario.count(Key::RunReplications) > 1 {
        reading += " This is the first seed's run.";
    }
    reading + " Crowded ranks show their mean."
}

pub fn draw(scenario: &Scenario, sight: &Sight, onward: f64, sources: &[Source]) -> Plot {
    let cut = |report| census(report).map(|census| Cut::of_run(census, sight));
    let cuts: Vec<_> = sources.iter().map(|source| cut(&source.run)).collect();
    let first = cuts.iter().flatten().next();
    let mut plot = axes(sight.videos);
    plot.series.push(requests(first, sight, onward));
    let (mut most, mut has_optimum): (f64, _) = (0.0, false);
    for (source, own) in sources.iter().zip(&cuts) {
        let (system, name) = (source.system, source.system.to_string());
        let best = (census(&source.best).zip(own.as_ref())).filter(|_| source.is_done);
        let best = best.map(|(best, own)| Cut::new(best, own.moments.clone()));
        has_optimum |= source.best.is_some();
        let lane = |cut: Option<&Cut>, best: Option<&Cut>, remark| Lane {
            unit: ["copy", "copies"],
            height: 1.0,
            most: 0.0,
            knee: 0.0,
            found: layers(system, cut, onward),
            optimum: best.map_or_else(Layers::default, |best| layers(system, Some(best), onward)),
            remark,
        };
        let present = lane(
            own.as_ref(),
            best.as_ref(),
            remark(source, own.as_ref(), sight),
        );
        plot.series.push(series(&name, Pen::system(&name), present));
        let pinned = cut(&source.pinned);
        plot.series.extend(pinned.as_ref().map(|pinned| Series {
            age: Age::Pinned,
            ..series(
                &name,
                Pen::system(&name),
                lane(Some(pinned), None, String::new()),
            )
        }));
        for cut in [own, &best, &pinned].into_iter().flatten() {
            most = most.max(match cut.moments.len() {
                1 => cut.most(|moment| &moment.copies, &sight.span),
                _ => top(&cut.mean(|moment| &moment.copies, 0.0), sight),
            });
        }
    }
    // All systems have one scale, so that their lanes can be compared.
    let with_copies = cuts
        .iter()
        .flatten()
        .find(|cut| !cut.moments()[0].copies.is_empty());
    let knee = with_copies.map_or(LEAST_KNEE, |cut| {
        cut.knee(|moment| &moment.copies, &sight.span)
    });
    for lane in plot.series[1..]
        .iter_mut()
        .filter_map(|series| series.lane.as_mut())
    {
        (lane.most, lane.knee) = (most, knee);
    }
    let any = |has: fn(System) -> bool| sources.iter().any(|source| has(source.system));
    let (title, reading) = match (any(System::has_peers), any(System::has_proxy)) {
        (true, true) => (
            "Each video's copies, and what the proxy holds",
            "Bars are copies at peers and purple is what the proxy holds, so a bar inside purple is kept twice.",
        ),
        (true, false) => ("Each video's copies", "Bars are copies at online peers."),
        (false, _) => (
            "What the proxy holds of each video",
            "Purple is what the proxy holds.",
        ),
    };
    plot.title = title.into();
    plot.reading =
        reading.to_owned() + &further_reading(scenario, any(System::has_peers), has_optimum);
    plot.note = first.map_or(String::new(), |first| match sight.proxies {
        2.. => format!(
            "{}, with the proxy of domain {}.",
            first.when(sight),
            sight.domain + 1
        ),
        _ => first.when(sight) + ".",
    });
    plot.mark_as_estimate(&labels::estimate(scenario));
    plot.videos = Some(Videos {
        names: Arc::clone(&sight.names),
        picked: sight.picked,
    });
    plot
}

/// Which systems keep the least and the most twice, if any has both peers and a proxy.
pub fn conclusion(sight: &Sight, sources: &[Source]) -> Option<String> {
    let finding = |source: &Source| {
        let cut = Cut::of_run(census(&source.run)?, sight);
        let share = cut.duplicated()?;
        let words = format!("{} with “{}”", whole_percent(share), source.system.label());
        Some((share, words, cut.when(sight)))
    };
    let mut findings: Vec<_> = sources.iter().filter_map(finding).collect();
    findings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ((_, least, when), others) = findings.split_first()?;
    let most = others
        .last()
        .map_or(String::new(), |most| format!(", and {}", most.1));
    Some(format!(
        "{when}, the share of peers' copies that the proxy holds too is {least}{most}."
    ))
}
