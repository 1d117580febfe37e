# Sourced by the other scripts: moves to the repository's root, and installs what they lack.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

declare -ra TO_DRAW=(g++ libegl1 libegl-mesa0 libgl1-mesa-dri)
declare -ra FOR_A_WINDOW=(libgl1 libglx-mesa0 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)
declare -r PROGRAMS="${CARGO_TARGET_DIR:-target}/release"

need_packages() {
    local -a missing=() as_root=()
    local package
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. If a step fails, install your system's equivalents of: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing system packages: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# Puts a Python with these packages first on the PATH.
need_python() {
    if [[ ! -x target/python/bin/pip ]]; then
        python3 -m venv target/python 2>/dev/null || { need_packages python3-venv && python3 -m venv target/python; }
    fi
    target/python/bin/pip install --quiet --disable-pip-version-check "$@"
    PATH="$PWD/target/python/bin:$PATH"
}

# Installs the packages of scripts/web, and puts its scripts and the page's player beside them in target/web.
need_node() {
    command -v npm >/dev/null || need_packages npm
    rm -rf target/web/player
    mkdir -p target/web
    cp -R scripts/web/. engine/src/export/page/player target/web
    npm install --silent --no-audit --no-fund --prefix target/web
}

build_programs() {
    need_packages "${TO_DRAW[@]}" "$@"
    cargo build --release --locked
}

command -v cargo >/dev/null || { echo "Orrery needs Rust 1.95 or later: see https://rustup.rs" >&2; exit 1; }
