//! The page.

fn main() {
    popcap::run_app();
}
