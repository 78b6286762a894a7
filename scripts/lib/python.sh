# shellcheck shell=bash disable=SC2154
# A Python that can run the manual's example with pandas. Needs env.sh and system.sh.

have_pandas() { python3 -c 'import matplotlib, pandas' 2>/dev/null; }

make_venv() { python3 -m venv --clear "$cache/python" >&2; }

need_pandas() {
  ! have_pandas || return 0
  say "Installing pandas and Matplotlib with pip into $cache/python"
  # Debian's Python makes no virtual environment until this package is there.
  make_venv || { system_install python3-venv python && make_venv; } || return
  "$cache/python/bin/pip" install --quiet --disable-pip-version-check pandas matplotlib >&2 || return
  hash -r
}
