# shellcheck shell=bash
# Installing through the system's package manager. Needs env.sh.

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
