//! A web worker that reads users' files for the page.

fn main() {
    popcap::run_reader();
}
