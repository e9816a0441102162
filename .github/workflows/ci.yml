name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

env:
  # A change is trusted if someone with write access pushed it. Benches are listed in the
  # repository variable LEDRIG_BENCHES as JSON, such as ["uno-fx2", "esp8266-fx2"].
  BENCHES: ${{ (github.event_name == 'push' || github.event.pull_request.head.repo.full_name == github.repository) && vars.LEDRIG_BENCHES || '[]' }}

jobs:
  test:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory "$PWD"
      - run: ci/test
      - if: github.event_name == 'push'
        run: ci/check-install

  semver:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with: { fetch-depth: 0 }
      - run: ci/semver

  simulated:
    runs-on: ubuntu-latest
    outputs:
      benches: ${{ env.BENCHES }}
    steps:
      - uses: actions/checkout@v5
      - run: ci/run-bench simulated
      # The wildcards keep each report's folder inside its artifact. A download makes a folder for an
      # artifact only when there are several.
      - uses: actions/upload-artifact@v6
        with:
          name: bench-simulated
          path: reports/*/*

  bench:
    needs: simulated
    if: needs.simulated.outputs.benches != '[]'
    strategy:
      fail-fast: false
      matrix:
        bench: ${{ fromJSON(needs.simulated.outputs.benches) }}
    runs-on: [self-hosted, "${{ matrix.bench }}"]
    environment: benches
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: ci/run-bench "$BENCH"
        env:
          BENCH: ${{ matrix.bench }}
      - uses: actions/upload-artifact@v6
        with:
          name: bench-${{ matrix.bench }}
          path: reports/*/*

  gate:
    needs: [simulated, bench]
    # A skipped job counts as passed, so this one runs even when a bench left no report.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with:
          pattern: bench-*
          merge-multiple: true
          path: reports
      - run: xargs ci/gate simulated <<<"$NAMES"
        env:
          NAMES: ${{ join(fromJSON(env.BENCHES), ' ') }}
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: all
          path: reports/all
          overwrite: true

  action:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: ./
        with:
          rigs: rigs/uno-sim.yaml
          artifact: action
