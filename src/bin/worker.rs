//! A web worker that runs simulations for the page.

fn main() {
    popcap::run_worker();
}
