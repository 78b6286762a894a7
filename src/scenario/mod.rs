//! A scenario: a preset and the values that differ from it.

pub mod actions;
pub mod catalog;
mod check;
mod fetching;
mod file;
pub mod limits;
mod link;
mod param;
mod presets;
mod scale;
mod size;
mod system;
mod table;
#[cfg(test)]
pub mod tests;
mod typed;
mod when;
mod words;

pub use fetching::Fetching;
pub use limits::Cost;
pub use link::pair;
pub use param::{Group, Kind, Param, Range};
pub use presets::{PRESET_GROUPS, PRESETS, Preset};
pub use size::Size;
pub use system::{System, all_formula_keys, formula_keys};
pub use table::{Key, PARAMS};
pub(crate) use typed::number_with_unit;
pub use when::CACHE_RULES;
pub(crate) use words::plain;

use crate::data::{CatalogData, Data, FileId, TraceData};
use crate::error::{Error, Result, did_you_mean, quoted};
use crate::policy::Parameters;
use crate::units::Time;
use param::Value;

/// Everything that fixes a run's result: the world, the systems to compare and the seed.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    preset: usize,
    values: Vec<Value>,
}

impl Key {
    pub fn param(self) -> &'static Param {
        &PARAMS[self as usize]
    }

    /// The parameter that links call `name`.
    pub fn named(name: &str) -> Result<Self> {
        let found = PARAMS
            .iter()
            .find(|param| param.key.eq_ignore_ascii_case(name.trim()));
        found.map(|param| param.id).ok_or_else(|| {
            let mut hint = did_you_mean(name, PARAMS.iter().map(|param| param.key));
            if hint.is_empty() {
                hint = " `popcap parameters` lists them all.".into();
            }
            Error::new(format!("There is no parameter {}.{hint}", quoted(name)))
        })
    }
}

impl Scenario {
    /// Sets a parameter from its text, as in `set("proxy.cache", "10%")`.
    ///
    /// # Errors
    /// If there is no such parameter or it does not take the value. The scenario is then unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<()> {
        let key = Key::named(key)?;
        self.values[key as usize] = key.param().parse(text)?;
        Ok(())
    }

    /// The value as links write it.
    pub(crate) fn text(&self, key: Key) -> String {
        key.param().write(&self.values[key as usize])
    }

    /// A number (infinite for a word such as `unlimited`), or the amount of a size.
    pub(crate) fn number(&self, key: Key) -> f64 {
        match &self.values[key as usize] {
            Value::Number(number) => *number,
            Value::Size(size) => size.amount,
            Value::Text(_) => panic!("{key:?} is not numeric"),
        }
    }

    /// The same number, but a size is given in the unit that it has in `other`.
    pub(crate) fn number_in_unit_of(&self, key: Key, other: &Self) -> f64 {
        match &self.values[key as usize] {
            Value::Size(size) => size.amount_in(other.size(key).unit, self.extent().scale),
            _ => self.number(key),
        }
    }

    /// A whole number; `u32::MAX` for a word such as `unlimited`.
    pub(crate) fn count(&self, key: Key) -> u32 {
        self.number(key) as u32
    }

    pub(crate) fn size(&self, key: Key) -> Size {
        match &self.values[key as usize] {
            Value::Size(size) => *size,
            _ => panic!("{key:?} is not a size"),
        }
    }

    /// The value of any parameter that is neither a number nor a size.
    pub(crate) fn choice(&self, key: Key) -> &str {
        match &self.values[key as usize] {
            Value::Text(text) => text,
            _ => panic!("{key:?} is numeric"),
        }
    }

    pub(crate) fn switch(&self, key: Key) -> bool {
        self.choice(key) == "true"
    }

    pub(crate) fn seed(&self) -> u64 {
        self.choice(Key::Seed).parse().expect("checked when set")
    }

    pub(crate) fn systems(&self) -> Vec<System> {
        let proxy = self.choice(Key::ProxyPolicy);
        let parse = |text| System::parse(text, proxy).expect("checked when set");
        self.choice(Key::Systems).split(',').map(parse).collect()
    }

    pub(crate) fn actions(&self) -> Vec<actions::Action> {
        actions::parse(self.choice(Key::Actions)).expect("checked when set")
    }

    /// Whether the parameter has any effect here.
    pub(crate) fn applies(&self, key: Key) -> bool {
        key.param().applies.holds(key.param().key, self)
    }

    /// The parameters that differ from the preset.
    pub(crate) fn changed(&self) -> impl Iterator<Item = Key> {
        self.differences(self.base())
    }

    pub(crate) fn differs_only_in(&self, key: Key, other: &Self) -> bool {
        self.preset == other.preset && self.differences(other).eq([key])
    }

    pub(crate) fn differences(&self, other: &Self) -> impl Iterator<Item = Key> {
        let differs = |key: &Key| self.values[*key as usize] != other.values[*key as usize];
        PARAMS.iter().map(|param| param.id).filter(differs)
    }

    /// The same scenario on the seed of replication `index`; replication 0 has the seed itself.
    pub(crate) fn replica(&self, index: u32) -> Self {
        let mut replica = self.clone();
        let seed = self.seed().wrapping_add(index.into());
        replica.values[Key::Seed as usize] = Value::Text(seed.to_string());
        replica.values[Key::RunReplications as usize] = Value::Number(1.0);
        replica
    }

    /// The length of a round and of the run, unless a trace sets them.
    pub(crate) fn round_and_duration(&self) -> (Time, Time) {
        let round = Time::from_seconds(self.number(Key::RunRound));
        let duration = if self.applies(Key::RunRounds) {
            Time(round.0 * i64::from(self.count(Key::RunRounds)))
        } else {
            Time::from_seconds(self.number(Key::RunHours) * 3600.0)
        };
        (round, duration)
    }

    /// The file that `catalog.file` or `workload.file` names, if the run needs one.
    pub(crate) fn file(&self, key: Key) -> Option<FileId> {
        let (name, hash) = self.choice(key).rsplit_once('#')?;
        let (name, hash) = (name.into(), hash.into());
        self.applies(key).then_some(FileId { name, hash })
    }

    /// Whichever of the two files the run needs.
    pub(crate) fn named_file(&self) -> Option<FileId> {
        self.file(Key::WorkloadFile).or(self.file(Key::CatalogFile))
    }

    pub(crate) fn use_data(&mut self, data: &Data) {
        data.catalog.iter().for_each(|file| self.use_catalog(file));
        data.trace.iter().for_each(|file| self.use_trace(file));
    }

    /// Makes a file the catalog, with all its videos unless the scenario already names it.
    pub(crate) fn use_catalog(&mut self, catalog: &CatalogData) {
        self.forget_trace();
        self.values[Key::CatalogSource as usize] = Value::Text("file".into());
        if self.name_file(Key::CatalogFile, &catalog.file) {
            let videos = catalog.views.len().clamp(1, limits::VIDEOS as usize);
            self.values[Key::CatalogVideos as usize] = Value::Number(videos as f64);
        }
    }

    /// Makes a file the workload. In a world with peers, its clients become the peers, and if it
    /// names domains, they become the scenario's.
    pub(crate) fn use_trace(&mut self, trace: &TraceData) {
        if self
            .file(Key::WorkloadFile)
            .is_some_and(|named| !trace.file.is(&named))
        {
            self.forget_trace();
        }
        self.forget_catalog();
        self.values[Key::WorkloadKind as usize] = Value::Text("trace".into());
        let is_new = self.name_file(Key::WorkloadFile, &trace.file);
        if is_new && trace.domain.is_some() {
            self.values[Key::DomainsCount as usize] =
                Value::Number(trace.domains.min(limits::DOMAINS).into());
        }
        if is_new && trace.client.is_some() && self.count(Key::PeersCount) > 0 {
            let peers = trace.clients.clamp(1, limits::PEERS);
            self.values[Key::PeersCount as usize] = Value::Number(peers.into());
        }
    }

    /// Gives a parameter its preset's value.
    pub(crate) fn reset(&mut self, key: Key) {
        self.values[key as usize] = self.base().values[key as usize].clone();
    }

    /// Takes out the user's catalog, with its number of videos.
    pub(crate) fn forget_catalog(&mut self) {
        if self.choice(Key::CatalogSource) == "file" {
            self.reset(Key::CatalogSource);
            self.reset(Key::CatalogVideos);
        }
        self.reset(Key::CatalogFile);
    }

    /// Takes out the user's trace, with its domains.
    pub(crate) fn forget_trace(&mut self) {
        if self
            .file(Key::WorkloadFile)
            .is_some_and(|file| file.has_domains())
        {
            self.reset(Key::DomainsCount);
        }
        if self.is_trace() {
            self.reset(Key::WorkloadKind);
        }
        self.reset(Key::WorkloadFile);
    }

    /// Records a file under `key`, and says whether it is another than was there.
    fn name_file(&mut self, key: Key, file: &FileId) -> bool {
        if self.file(key).is_some_and(|named| file.is(&named)) {
            return false;
        }
        let printable = file.name.trim().chars().filter(|c| !c.is_control());
        let name: String = printable.take(limits::TEXT).collect();
        self.values[key as usize] = Value::Text(format!("{name}#{}", file.hash));
        true
    }
}

/// The parameter that a built-in policy asks for.
fn asked_for(name: &str) -> Key {
    Key::named(name).expect("a built-in policy names a parameter that exists")
}

impl Parameters for Scenario {
    fn number(&self, key: &str) -> f64 {
        self.number(asked_for(key))
    }

    fn choice(&self, key: &str) -> &str {
        self.choice(asked_for(key))
    }

    fn switch(&self, key: &str) -> bool {
        self.switch(asked_for(key))
    }
}
