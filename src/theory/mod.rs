//! What can be worked out without simulating. Pure functions over slices.

mod che;
mod lookup;
mod placement;
mod utility;

pub use che::che;
pub use lookup::lookup_traffic;
pub use placement::{Placement, Problem};
pub use utility::utility;
