//! What a policy declares of itself.

/// Knowledge beyond a cache's own history, which every policy has. A policy declares what it needs
/// in its [`PolicyInfo`], and the [`View`](crate::View) shows it nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Knows {
    /// What the server and the proxy have counted of each segment's requests.
    Counters,
    /// How many peers hold each segment right now, and whether the proxy does.
    Copies,
    /// Each segment's true popularity, which a real system can only estimate.
    Popularity,
    /// When a segment will next be fetched. Only a proxy policy can know this.
    Future,
    /// What comes with a request anyway: how many holders the lookup returned, which of them failed,
    /// and one request rate from the server. Only built-in policies and formulas can use this.
    Hints,
}

impl Knows {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Counters => "server counters",
            Self::Copies => "exact copy counts",
            Self::Popularity => "true popularity",
            Self::Future => "the future",
            Self::Hints => "hints with requests",
        }
    }

    /// A list of knowledge in words.
    pub(crate) fn describe(knows: &[Self]) -> String {
        let labels: Vec<_> = knows.iter().map(|each| each.label()).collect();
        if labels.is_empty() {
            "local history".into()
        } else {
            labels.join(", ")
        }
    }
}

/// A policy's name, and what it needs from the engine.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct PolicyInfo {
    /// The name in links and on the command line.
    pub(crate) name: &'static str,
    pub(crate) label: &'static str,
    pub(crate) summary: &'static str,
    /// The most that it may read. A formula is granted only what its variables need.
    pub(crate) knows: &'static [Knows],
    /// The keys of the parameters that have an effect only through policies such as this one. The
    /// page shows their controls when such a policy is listed, and otherwise calls them idle.
    pub(crate) parameters: &'static [&'static str],
    /// Why a peer's victim goes, in words. It completes "of its 5 copies, this one …".
    pub(crate) victim: &'static str,
    /// Whether a peer has no cache of a set size, and drops each video when it stops watching it.
    pub(crate) shares_only_while_watching: bool,
}

const UPDATE_PERIOD: &str = "update.period";
const COUNT_UPLOADS: &str = "peers.count_uploads";

impl PolicyInfo {
    /// What a built-in policy need not spell out.
    pub(crate) const DEFAULT: Self = Self {
        name: "",
        label: "",
        summary: "",
        knows: &[],
        parameters: &[],
        victim: "scores lowest",
        shares_only_while_watching: false,
    };

    /// Declares a policy of your own. Its `name` stands in [`Outcome::system`](crate::Outcome), and
    /// must differ from those of the built-in policies.
    pub const fn new(name: &'static str, knows: &'static [Knows]) -> Self {
        Self {
            name,
            label: name,
            knows,
            // So that it is refreshed, and its copies' uploads are counted, without its asking.
            parameters: &[UPDATE_PERIOD, COUNT_UPLOADS],
            ..Self::DEFAULT
        }
    }

    pub(crate) fn declares(&self, key: &str) -> bool {
        self.parameters.contains(&key)
    }

    /// Whether it has work to do at the end of every `update.period`.
    pub(crate) fn is_periodic(&self) -> bool {
        self.declares(UPDATE_PERIOD)
    }

    /// Whether it reads anything that an upload changes in a copy.
    pub(crate) fn heeds_uploads(&self) -> bool {
        self.declares(COUNT_UPLOADS)
    }
}
