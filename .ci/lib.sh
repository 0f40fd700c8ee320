# shellcheck shell=bash
# Shared by the checks, which run from the repository's root.

CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/hscc"
export PYTHONDONTWRITEBYTECODE=1
mkdir -p "$CACHE"

# alone COMMAND...: two checks run at a time, and only one may install.
alone() {
  flock "$CACHE/installing" "$@"
}

# apt_install PACKAGE...: installs those of Debian's packages that are missing.
apt_install() {
  local package missing=() sudo=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *" installed" ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  alone "${sudo[@]}" apt-get -qq update
  alone "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends "${missing[@]}" >/dev/null
}

# pip_install PACKAGE==VERSION...: installs into one cached environment, and puts that on PATH.
pip_install() {
  [[ -x $CACHE/venv/bin/pip ]] || alone python3 -m venv "$CACHE/venv"
  export PATH="$CACHE/venv/bin:$PATH"
  alone pip install --quiet --disable-pip-version-check "$@"
}

# npm_install FOLDER: installs what its lock file lists, unless that is there already.
npm_install() {
  [[ $1/node_modules/.package-lock.json -nt $1/package-lock.json ]] ||
    alone npm ci --prefix "$1" --ignore-scripts --no-audit --no-fund --loglevel=error
}
