//! What caches keep: the policies, what each declares of itself, and what it may read.

pub mod counters;
mod estimate;
mod explain;
pub mod formula;
mod info;
pub mod peer;
pub mod proxy;
mod ranking;
mod setup;
mod table;
pub mod view;

pub use explain::{figure, per_minute};
pub use info::{Knows, PolicyInfo};
pub use peer::PEER_POLICIES;
pub use proxy::PROXY_POLICIES;
pub use setup::{Parameters, Setup};
pub use table::SegmentTable;

/// Lists policies. It makes a table of their declarations and, apart from it, a function that
/// builds one, so that the page can list the policies without carrying their code.
macro_rules! registry {
    ($table:ident, $policy:ty, $none:literal; $($info:path => $build:path,)*) => {
        pub static $table: &[$crate::policy::PolicyInfo] = &[
            $crate::policy::PolicyInfo {
                name: "none",
                label: "None",
                summary: $none,
                ..$crate::policy::PolicyInfo::DEFAULT
            },
            $($info,)*
        ];

        /// The policy of this name, or nothing for `none`.
        pub fn build(name: &str, setup: &$crate::policy::Setup) -> Option<$policy> {
            $(if name == $info.name {
                return Some($build(setup));
            })*
            None
        }
    };
}
use registry;
