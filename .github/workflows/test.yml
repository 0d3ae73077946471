name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, preset: native }
          - { os: ubuntu-latest, preset: plain }
          - { os: macos-latest, preset: native }
          - { os: windows-latest, preset: msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - if: matrix.preset == 'plain'
        uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - if: matrix.preset == 'plain'
        run: pip install --requirement python/tests/requirements.txt
      # CMake fetches the libraries. These compilers change, so their new warnings are not errors.
      - run: cmake --preset ${{ matrix.preset }} -DZERNIX_WERROR=OFF
      - run: cmake --build build/${{ matrix.preset }} --config Release --parallel 3
      - run: ctest --test-dir build/${{ matrix.preset }} -C Release --parallel 3 --output-on-failure
