//! The `popcap` command.

fn main() -> std::process::ExitCode {
    popcap::run_cli()
}
