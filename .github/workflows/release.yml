# Makes every file of a release. A tag also puts them in a draft on the releases page.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
  MACOSX_DEPLOYMENT_TARGET: "13.0"
  PYTHONUTF8: "1"

jobs:
  debian:
    runs-on: ubuntu-24.04
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: scripts/release
      - run: scripts/cross neon job
      - run: scripts/release try
      - uses: actions/upload-artifact@v4
        with:
          name: debian
          # The wheels of the job below run on older systems than this one's.
          path: |
            target/dist/earwitness*
            !target/dist/*.whl
          if-no-files-found: error

  installer:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-2022, bundle: nsis, ending: .exe, file: "*-setup.exe" }
          - { os: macos-15, bundle: dmg, ending: "", file: "*.dmg" }
          - { os: macos-15-intel, bundle: dmg, ending: "", file: "*.dmg" }
    runs-on: ${{ matrix.os }}
    env:
      BUNDLE: ${{ matrix.bundle }}
      ENDING: ${{ matrix.ending }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/setup-python@v5
        with: { python-version: "3.12" }
      - run: rustup toolchain install stable --no-self-update && rustup default stable
      - run: cargo build --locked --release -p earwitness -p earwitness-server -p earwitness-app
      - name: Get the check values, and do the main job
        run: python tests/platforms target/job native=target/release
      - name: Gather what goes beside the app
        run: |
          mkdir target/extras
          host=$(rustc --print host-tuple)
          for program in earwitness earwitness-server; do
            cp "target/release/$program$ENDING" "target/extras/$program-$host$ENDING"
          done
          arguments=(target/extras/LICENSES-OTHERS.txt earwitness earwitness-server earwitness-app)
          if [[ $RUNNER_OS == Windows ]]; then
            nuget install Microsoft.Web.WebView2 -ExcludeVersion -OutputDirectory target
            arguments+=(--also "Microsoft's WebView2 loader" target/Microsoft.Web.WebView2/LICENSE.txt)
          fi
          python packaging/licences.py "${arguments[@]}"
      - run: npx --yes @tauri-apps/cli@2 bundle --ci --bundles "$BUNDLE" --config ../packaging/bundle.json
        working-directory: src-tauri
      - uses: actions/upload-artifact@v4
        with:
          name: installer-${{ matrix.os }}
          path: target/release/bundle/${{ matrix.bundle }}/${{ matrix.file }}
          if-no-files-found: error

  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, windows-2022, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.12" }
      - run: rustup toolchain install stable --no-self-update && rustup default stable
      - name: Put the licences where maturin finds them
        run: |
          cp LICENSE-APACHE LICENSE-MIT python
          python packaging/licences.py python/LICENSES-OTHERS.txt earwitness-python
      - uses: PyO3/maturin-action@v1
        with:
          manylinux: "2_28"
          args: --release --manifest-path python/Cargo.toml --out wheels
      - name: Install the wheel, and do a first job with it
        run: |
          python -m pip install wheels/*.whl
          earwitness demo target/demo --simulate 10
          earwitness report target/demo
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: wheels/*.whl
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: [debian, installer, wheel]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_REPO: ${{ github.repository }}
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/download-artifact@v4
        with: { merge-multiple: true }
      - run: |
          sha256sum [Ee]arwitness* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./*
