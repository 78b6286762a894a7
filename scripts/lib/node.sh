# shellcheck shell=bash disable=SC2154
# Node.js, which runs the browser tests and the linters of scripts. Needs env.sh and system.sh.

oldest_node=20
# The release line that is installed where the system offers none that is new enough.
fetched_node=22

node_is_fit() { have node && have npm && at_least "$(node -p process.versions.node)" "$oldest_node"; }

# Debian 12 and Ubuntu 24.04 offer Node.js 18, which there is no use in installing.
system_node_is_fit() {
  ! have brew || return 0
  have apt-cache && at_least "$(LC_ALL=C apt-cache policy nodejs | sed -n 's/^ *Candidate: \([0-9]*:\)\{0,1\}\([0-9]*\).*/\2/p')" "$oldest_node"
}

download_node() (
  local site=https://nodejs.org/dist/latest-v$fetched_node.x platform listed
  platform=$(uname -sm | tr 'A-Z ' 'a-z-' | sed 's/x86_64/x64/; s/aarch64/arm64/')
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch" || exit
  say "Installing Node.js $fetched_node from nodejs.org into $cache/node"
  listed=$(download "$site/SHASUMS256.txt" | grep -e "-$platform.tar.gz$") || exit
  download -O "$site/${listed##* }" || exit
  check_sha256 "${listed%% *}" "${listed##* }" || exit
  rm -rf "$cache/node" && mkdir -p "$cache/node" && tar -xzf "${listed##* }" -C "$cache/node" --strip-components=1
)

need_node() {
  ! node_is_fit || return 0
  if system_node_is_fit; then system_install npm node || true; fi
  hash -r
  node_is_fit || download_node || conda_install "$cache/node" "nodejs=$fetched_node" || true
  hash -r
  node_is_fit || fail "Node.js $oldest_node or newer could not be installed. Get it from https://nodejs.org and run this again."
}
