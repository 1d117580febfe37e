# Sourced after packages.sh: builds for Windows and type-checks for macOS, on Debian.
#
# Debian's rustc-web comes with the source of its library, so no other target need be downloaded.
declare -r WINDOWS=x86_64-pc-windows-gnu MACOS=aarch64-apple-darwin
declare -r CROSS_TARGET_DIR="$PWD/target/cross"

# cross_cargo TARGET COMMAND [ARGUMENT...]
cross_cargo() {
    local -r target=$1 command=$2
    shift 2
    need_packages rustc-web cargo-web rust-web-src g++-mingw-w64-x86-64-posix
    # Nothing is linked for macOS, so its C++ need not be compiled.
    RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR="$CROSS_TARGET_DIR" \
        CXX_aarch64_apple_darwin=true AR_aarch64_apple_darwin=true \
        /usr/bin/cargo "$command" --locked -Zbuild-std --target "$target" "$@"
}
