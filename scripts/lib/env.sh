# shellcheck shell=bash
# Sourced by every script: moves to the checkout and puts the project's tools on PATH.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/../.."
cache=${XDG_CACHE_HOME:-$HOME/.cache}/popcap
wasm=wasm32-unknown-unknown
oldest_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)

say() { printf '%s\n' "$*" >&2; }
fail() {
  say "error: $*"
  exit 1
}
have() { command -v "$1" >/dev/null; }

# Prints the comment at the top of the running script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "scripts/${0##*/}"; }

# at_least VERSION OLDEST
at_least() { [ "$(printf '%s\n' "$1" "$2" | sort -t. -n -k1,1 -k2,2 -k3,3 | head -n 1)" = "$2" ]; }

# Whether the first Rust on PATH is new enough and can compile for wasm.
rust_is_fit() {
  have rustc && at_least "$(rustc -V 2>/dev/null | cut -d' ' -f2)" "$oldest_rust" &&
    compgen -G "$(rustc --print target-libdir --target "$wasm" 2>/dev/null)/libstd-*" >/dev/null
}

# The user's own Rust is used if it can build the page. If it cannot, as one from Homebrew or a
# distribution often cannot, rustup's goes in front of it, or else the one prepared from Debian's packages.
choose_rust() {
  local rustups folder
  ! rust_is_fit || return 0
  rustups=$(RUSTUP_AUTO_INSTALL=0 rustup which rustc 2>/dev/null) || rustups=
  for folder in "${rustups%/*}" "$cache/rust-debian/bin"; do
    if [ -d "$folder" ] && PATH=$folder:$PATH rust_is_fit; then
      PATH=$folder:$PATH
      return
    fi
  done
}

# The cache holds a trunk, a Node.js or a Python only if the system has none that will do.
find_tools() {
  PATH=$cache/tools/bin:$cache/trunk/bin:$cache/node/bin:$cache/python/bin:$PWD/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
  choose_rust
  export PATH
}
find_tools
