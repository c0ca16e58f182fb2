name: wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      # The notebooks reach the wheel through links, which Git for Windows may not make.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: "2_28"
      - name: Install the wheel and run the example case
        shell: bash
        run: |
          pip install dist/*.whl
          cd "$RUNNER_TEMP"
          bearcap example
          bearcap run case.toml
          bearcap notebooks
      - name: Test the installed wheel
        shell: bash
        run: |
          python -m pip install --upgrade 'pip>=25.1'
          python -m pip install "$(echo dist/*.whl)[all]" --group test
          left_out=(notebooks)
          if [ "$RUNNER_OS" = Windows ]; then
            # These send signals and fork.
            left_out+=(store executors interrupts kills)
          fi
          python -m pytest -q --numprocesses auto tests $(printf -- '--ignore=tests/test_%s.py ' "${left_out[@]}")
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  lowest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make test-lowest

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist
