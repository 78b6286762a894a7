# shellcheck shell=bash disable=SC2154
# Rust for wasm where rustup's downloads are out of reach: Debian's rustc-web, with its standard
# library built from source. Needs env.sh and system.sh.

install_debian_rust() {
  local bin=$cache/rust-debian/bin tool libdir
  local packages=(rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22)
  dpkg -s "${packages[@]}" >/dev/null 2>&1 || apt_install "${packages[@]}" ||
    fail "Rust could not be installed. Get rustup from https://rustup.rs and run this again."

  # Links to the Rust tools alone, so that the rest of PATH keeps its order.
  mkdir -p "$bin"
  for tool in rustc rustdoc cargo cargo-clippy clippy-driver cargo-fmt rustfmt; do
    ln -sf "/usr/bin/$tool" "$bin/$tool"
  done
  ln -sf /usr/bin/lld-22 "$bin/rust-lld"
  PATH=$bin:$PATH

  libdir=$(rustc --print target-libdir --target "$wasm")
  [ "$(cat "$libdir/built-by" 2>/dev/null)" = "$(rustc -V)" ] || build_wasm_std "$libdir"
}

build_wasm_std() (
  local libdir=$1
  say "Building Rust's standard library for wasm into $libdir (about 2 minutes)"
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch" || exit
  cargo init --quiet --lib --vcs none --name seed
  # Embedded bitcode lets link-time optimization reach into the standard library.
  RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" CARGO_TARGET_DIR=out \
    cargo build --release --target "$wasm" -Zbuild-std=std,panic_abort,test >&2
  rm "out/$wasm"/release/deps/libseed-*
  rustc -V >built-by
  as_root rm -rf "$libdir"
  as_root mkdir -p "$libdir"
  as_root cp "out/$wasm"/release/deps/*.rlib built-by "$libdir"
)
