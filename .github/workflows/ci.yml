# Tests on Linux, Windows and macOS, and attaches the programs to the release of a tag such as v0.2.0.
#
# This workflow has not run yet. .ci/run only validates it against the workflow schema.
#
# Hosted runners have no GPU, so each system draws with a software driver. The tests that need a
# display or other programs are marked as ignored, and only Linux runs them.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  # The oldest version that Cargo.toml promises.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: cargo fmt --check
      - run: cargo clippy --locked --workspace --all-targets -- -D warnings
      - run: cargo check --locked --package orrery --no-default-features

      # The script installs Mesa, Xvfb, ffmpeg and the other programs that the tests need.
      - name: Test on Linux
        if: runner.os == 'Linux'
        run: scripts/test

      # Without a GPU, Windows has only OpenGL 1.1.
      - name: Install Mesa on Windows
        id: mesa
        if: runner.os == 'Windows'
        uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          install: mingw-w64-ucrt-x86_64-mesa
      # An opengl32.dll beside a program wins over the system's. Doctests are built in a temporary
      # folder, which has none, so they are left out.
      - name: Test on Windows
        if: runner.os == 'Windows'
        env:
          GALLIUM_DRIVER: llvmpipe
          MSYS2_FOLDER: ${{ steps.mesa.outputs.msys2-location }}
        run: |
          cargo test --locked --workspace --lib --tests --no-run
          for folder in target/debug target/debug/deps; do
            cp "$(cygpath "$MSYS2_FOLDER")"/ucrt64/bin/*.dll "$folder"
          done
          cargo test --locked --workspace --lib --tests --no-fail-fast

      # The offscreen context does not ask for acceleration, so it accepts Apple's software renderer.
      - name: Test on macOS
        if: runner.os == 'macOS'
        run: cargo test --locked --workspace --no-fail-fast

      - name: Report on the graphics driver
        if: failure()
        run: target/debug/engine doctor

  build:
    if: github.ref_type == 'tag'
    needs: test
    strategy:
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - if: runner.os != 'Windows'
        run: scripts/release --this-system-only
      - if: runner.os == 'Windows'
        run: |
          cargo build --locked --release
          name="orrery-$(target/release/engine --version | cut -d' ' -f2)-windows-x86_64"
          mkdir dist "$name"
          cp -R README.md LICENSE-* docs scenes models textures target/release/{engine,generator}.exe "$name"
          target/release/engine schema >"$name/orrery.xsd"
          7z a "dist/$name.zip" "$name"
      - uses: actions/upload-artifact@v5
        with:
          name: ${{ matrix.os }}
          path: dist/*
          if-no-files-found: error

  release:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_REPO: ${{ github.repository }}
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/download-artifact@v6
        with:
          path: dist
          merge-multiple: true
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" dist/* --clobber
