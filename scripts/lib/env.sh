# shellcheck shell=bash
# Sourced by every script: moves to the checkout and puts the project's tools on PATH.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/../.."
cache=${XDG_CACHE_HOME:-$HOME/.cache}/popcap
wasm=wasm32-unknown-unknown

say() { printf '%s\n' "$*" >&2; }
fail() {
  say "error: $*"
  exit 1
}
have() { command -v "$1" >/dev/null; }

# Prints the comment at the top of the running script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "scripts/${0##*/}"; }

rust_targets_wasm() {
  have rustc && compgen -G "$(rustc --print target-libdir --target "$wasm" 2>/dev/null)/libstd-*" >/dev/null
}

# Debian's toolchain comes first only when the user's own cannot build the page.
find_tools() {
  PATH=$cache/tools/bin:$PWD/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
  if [ -d "$cache/rust-debian/bin" ] && ! rust_targets_wasm; then
    PATH=$cache/rust-debian/bin:$PATH
  fi
  export PATH
}
find_tools
