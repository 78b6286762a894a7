//! The proxy that the PopCap paper gives its rivals: periodic, and ranked by Eq. 5 alone.

use super::{Periodic, ProxyPolicy, Setting, View};
use crate::policy::estimate::Estimator;

struct Popular(Estimator);

pub fn build(setting: &Setting) -> ProxyPolicy {
    ProxyPolicy::Periodic(Box::new(Popular(Estimator::new(setting.scenario))))
}

impl Periodic for Popular {
    fn weigh(&self, view: &View) -> Vec<f64> {
        view.segments()
            .map(|segment| self.0.popcap(view, segment))
            .collect()
    }
}
