# Functions that install packages and configure a build. The quickstart, make-deb
# and the scripts in tests/ source this file, with $root set to the checkout.

BUILD_PACKAGES="gcc libc6-dev meson ninja-build pkg-config gettext libfftw3-dev libpulse-dev
  libavformat-dev libavcodec-dev libswresample-dev ladspa-sdk libmysofa-dev
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev gstreamer1.0-tools
  gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-plugins-bad
  gstreamer1.0-libav gstreamer1.0-alsa"

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; assuming that you have: $*" | xargs >&2
    return
  fi
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -qx installed || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  quietly as_root apt-get update
  quietly as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { printf '%s\n' "$output" >&2; return 1; }
}

# configure FOLDER [MESON OPTION...]
configure() {
  local folder=$1
  shift
  if [ -f "$folder/build.ninja" ]; then
    # A folder from an earlier release learns of new options only when it is regenerated.
    quietly ninja -C "$folder" build.ninja && quietly meson configure "$folder" "$@"
  else
    quietly meson setup "$folder" "$root" "$@"
  fi
}
