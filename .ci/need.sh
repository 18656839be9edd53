# shellcheck shell=bash
# Installs Debian packages. On another system it names them, and stops.
install_packages() {
    local as_root=
    command -v apt-get >/dev/null || { echo "install these, and try again: $*" >&2 && exit 2; }
    [ "$(id -u)" = 0 ] || as_root=sudo
    $as_root apt-get update -q
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "$@"
}

# Installs programs that are missing. It takes pairs of a command and the Debian package that has it.
need() {
    local missing=()
    while [ $# -gt 0 ]; do
        command -v "$1" >/dev/null || missing+=("$2")
        shift 2
    done
    [ ${#missing[@]} -eq 0 ] || install_packages "${missing[@]}"
}

# Installs Rust's standard library for a target, unless the toolchain on the path has it.
need_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ] || rustup target add "$1"
}
