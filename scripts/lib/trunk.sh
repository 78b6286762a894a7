# shellcheck shell=bash disable=SC2154
# Trunk, which builds and serves the page. Needs env.sh, and system.sh to install it.

# The oldest version that will do, which is also the one that is installed.
trunk_version=$(sed -n 's/^trunk-version = ">=\(.*\)"/\1/p' Trunk.toml)

# Trunk.toml's requirement admits no version with a suffix such as -beta.1.
trunk_is_fit() {
  local found
  hash -r
  found=$(NO_COLOR=true trunk --version 2>/dev/null | grep -Ex 'trunk [0-9.]+') && at_least "${found#* }" "$trunk_version"
}

download_trunk() (
  local site=https://github.com/trunk-rs/trunk/releases/download/v$trunk_version archive
  archive=trunk-$(uname -m | sed 's/arm64/aarch64/')-$(uname -s | sed 's/Linux/unknown-linux-musl/; s/Darwin/apple-darwin/').tar.gz
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch" || exit
  say "Installing trunk $trunk_version from its makers' release into $cache/trunk"
  download -O "$site/$archive" && check_sha256 "$(download "$site/$archive.sha256")" "$archive" || exit
  mkdir -p "$cache/trunk/bin" && tar -xzf "$archive" -C "$cache/trunk/bin" trunk
)

compile_trunk() {
  say "No prebuilt trunk could be had, so cargo compiles it into $cache/trunk. On two cores this takes about 7 minutes, once."
  cargo_install "$cache/trunk" trunk "$trunk_version" trunk ||
    fail "trunk could not be compiled. If the errors above name libdeflate, the C compiler is too new for it, as GCC 16 is:" \
      "run this again with an older one, such as CC=gcc-15. Or put a prebuilt trunk $trunk_version or newer on PATH," \
      "from your package manager or https://github.com/trunk-rs/trunk/releases, and run this again."
}

need_trunk() {
  trunk_is_fit || conda_install "$cache/trunk" "trunk=$trunk_version" || true
  trunk_is_fit || { have brew && system_install trunk trunk; } || true
  trunk_is_fit || download_trunk || true
  trunk_is_fit || compile_trunk
}

# run_trunk COMMAND MODE [OPTION]...
# MODE is a flag of scripts/build. Trunk takes the script's place, so that a signal reaches it.
run_trunk() {
  local release=false
  case $2 in
    --release) release=true ;;
    # index.html names the quick profile, and no flag of trunk overrides that. So it becomes the dev profile.
    --dev) export CARGO_PROFILE_QUICK_INHERITS=dev CARGO_PROFILE_QUICK_OPT_LEVEL=1 ;;
  esac
  # Trunk refuses the usual NO_COLOR=1.
  if [ -n "${NO_COLOR:-}" ]; then export NO_COLOR=true; else unset NO_COLOR; fi
  exec trunk "$1" --release="$release" --skip-version-check "${@:3}"
}
