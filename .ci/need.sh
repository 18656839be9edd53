# shellcheck shell=bash
# Installs programs that are missing. It takes pairs of a command and the Debian package that has it.
need() {
    local packages=() as_root=
    while [ $# -gt 0 ]; do
        command -v "$1" >/dev/null || packages+=("$2")
        shift 2
    done
    [ ${#packages[@]} -gt 0 ] || return 0
    command -v apt-get >/dev/null || { echo "install these, and try again: ${packages[*]}" >&2 && exit 2; }
    [ "$(id -u)" = 0 ] || as_root=sudo
    $as_root apt-get update -q
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${packages[@]}"
}

# Installs Rust's standard library for a target, unless the toolchain on the path has it.
need_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ] || rustup target add "$1"
}
