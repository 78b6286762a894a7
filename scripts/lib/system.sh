# shellcheck shell=bash
# Installing through package managers, and from downloads. Needs env.sh.

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    say "This step needs root, and sudo is not installed: $*"
    return 1
  fi
}

apt_install() {
  say "Installing with apt-get: $*"
  as_root apt-get update -qq >&2 &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >&2
}

# system_install APT_PACKAGE BREW_PACKAGE
system_install() {
  if have brew; then
    say "Installing with Homebrew: $2"
    brew install "$2" >&2
  elif have apt-get; then
    apt_install "$1"
  else
    return 1
  fi
}

# conda_install FOLDER PACKAGE
conda_install() {
  local conda
  for conda in micromamba mamba conda; do
    have "$conda" || continue
    say "Installing $2 from conda-forge into $1"
    # conda refuses a folder that something else has filled.
    rm -rf "$1"
    "$conda" create --quiet --yes --prefix "$1" --override-channels --channel conda-forge "$2" >&2 && return
  done
  return 1
}

# cargo_install FOLDER CRATE VERSION COMMAND
# These tools run for seconds, so optimizing them fully would never pay back.
cargo_install() {
  CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=1 \
    cargo install --locked --force --root "$1" --version "$3" --bin "$4" "$2"
}

download() { curl --proto '=https' -sSfL --connect-timeout 15 "$@"; }

# check_sha256 HASH FILE
# The sha256sum of macOS reads its standard input only if it is given the dash.
check_sha256() {
  if have sha256sum; then sha256sum -c -; else shasum -a 256 -c -; fi <<<"$1  $2" >&2
}
