//! The variables and functions that a formula may use.

use super::power;
use crate::policy::Knows;

pub struct VariableInfo {
    pub id: Variable,
    pub name: &'static str,
    /// What a policy that reads it has to know, beyond its own history.
    pub knows: Option<Knows>,
    pub help: &'static str,
}

macro_rules! variables {
    ($($id:ident $name:literal $knows:expr, $help:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Variable { $($id,)* }

        static VARIABLES: &[VariableInfo] =
            &[$(VariableInfo { id: Variable::$id, name: $name, knows: $knows, help: $help },)*];
    };
}

variables! {
    Age "age" None, "Seconds since this copy was cached.";
    Idle "idle" None, "Seconds since this copy was last used.";
    Added "added" None, "When this copy was cached, in seconds since the start.";
    LastUsed "last_used" None, "When this copy was last used, in seconds since the start.";
    Now "now" None, "Seconds since the start.";
    Uses "uses" None, "How often this copy was used; 1 for a newcomer.";
    Size "size" None, "Its size in MB.";
    FromOrigin "from_origin" None, "1 if the origin served it, else 0.";
    FromProxy "from_proxy" None, "1 if the proxy served it, else 0.";
    Reliability "reliability" None, "The chance p that a holder succeeds.";
    Requests "requests" Some(Knows::Counters), "Requests for it by anyone.";
    Rate "rate" Some(Knows::Counters), "Those requests per second.";
    OriginUploads "origin_uploads" Some(Knows::Counters), "How many of them the origin served.";
    ProxyUploads "proxy_uploads" Some(Knows::Counters), "How many of them the proxy served.";
    Copies "copies" Some(Knows::Copies), "Copies at online peers, this one included: 1 for the only one.";
    OtherCopies "other_copies" Some(Knows::Copies), "Copies at other online peers.";
    InProxy "in_proxy" Some(Knows::Copies), "1 if the proxy holds it, else 0.";
    RecentRate "recent_rate" Some(Knows::Counters), "Requests per second of late. The server measures how far back to look.";
    Memory "memory" Some(Knows::Counters), "How far back that is, in seconds: the pace at which popularity changes.";
    Q "q" Some(Knows::Copies), "The measured chance that one more holder would not serve.";
    FreeCopies "free_copies" Some(Knows::Copies), "Copies at other online peers, less one for each viewer who is being served.";
    ProxyLacks "proxy_lacks" Some(Knows::Copies), "The measured chance that the proxy will not have it at its next request.";
    HeardRate "heard_rate" Some(Knows::Hints), "The recent_rate that came with this copy or its last upload; 0 if the proxy served it.";
    HeardHolders "heard_holders" Some(Knows::Hints), "The other holders that the lookup returned then.";
    HeardQ "heard_q" Some(Knows::Hints), "The share of holders that this peer has known to fail.";
}

/// Whose cache a formula decides about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeper {
    Peer,
    Proxy,
}

impl Keeper {
    /// The variables of its formulas, each with its meaning there.
    pub fn variables(self) -> impl Iterator<Item = (&'static VariableInfo, &'static str)> {
        use Variable::{Added, Age, Idle, LastUsed, Now, Requests, Size, Uses};
        let help = move |variable: &'static VariableInfo| match (self, variable.id) {
            (Self::Peer, _) | (_, Age | Idle | Added | LastUsed | Now | Uses | Size) => {
                Some((variable, variable.help))
            }
            (Self::Proxy, Requests) => Some((
                variable,
                "How often this proxy has served or fetched it, also before this copy was cached.",
            )),
            (Self::Proxy, _) => None,
        };
        VARIABLES.iter().filter_map(help)
    }
}

impl Variable {
    pub fn info(self) -> &'static VariableInfo {
        &VARIABLES[self as usize]
    }

    /// Whether it grows by one in each second in which nothing happens.
    pub(super) fn is_a_clock(self) -> bool {
        matches!(self, Self::Age | Self::Idle | Self::Now)
    }
}

pub struct Function {
    pub name: &'static str,
    /// A call, as help.
    pub usage: &'static str,
    pub(super) body: Body,
}

#[derive(Clone, Copy)]
pub(super) enum Body {
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
    If,
}

pub static FUNCTIONS: &[Function] = &[
    Function {
        name: "if",
        usage: "if(test, then, else)",
        body: Body::If,
    },
    Function {
        name: "min",
        usage: "min(a, b)",
        body: Body::Two(f64::min),
    },
    Function {
        name: "max",
        usage: "max(a, b)",
        body: Body::Two(f64::max),
    },
    Function {
        name: "pow",
        usage: "pow(base, exponent)",
        body: Body::Two(power),
    },
    Function {
        name: "abs",
        usage: "abs(x)",
        body: Body::One(f64::abs),
    },
    Function {
        name: "floor",
        usage: "floor(x)",
        body: Body::One(f64::floor),
    },
    Function {
        name: "sqrt",
        usage: "sqrt(x)",
        body: Body::One(f64::sqrt),
    },
    Function {
        name: "log",
        usage: "log(x)",
        body: Body::One(libm::log),
    },
    Function {
        name: "exp",
        usage: "exp(x)",
        body: Body::One(libm::exp),
    },
];
