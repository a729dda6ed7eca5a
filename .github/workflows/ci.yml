name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # As root in Debian, .ci/run can install a browser. The clusters' tests need more rights, and skip.
    container: python:3.11-bookworm
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {system: macos-latest, launcher: ./run}
          - {system: windows-latest, launcher: .\run.cmd}
    runs-on: ${{ matrix.system }}
    env:
      PYTHON: python
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: The quick tests
        run: ${{ matrix.launcher }} test
      - name: Whole studies with a contrast, and runs that are killed or repeated
        run: >-
          ${{ matrix.launcher }} test --slow tests/workflow/test_cohort.py
          tests/workflow/test_durability.py tests/workflow/test_reruns.py
          tests/analysis/test_open_files.py

  lowest:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install uv
      - run: .ci/lowest --slow
