# Every target sets up what it needs in .venv, on a machine that has only Python and Rust.

PYTHON ?= python3
VENV := $(CURDIR)/.venv
BIN := $(VENV)/bin
LOWEST := $(CURDIR)/.venv-lowest
export VIRTUAL_ENV := $(VENV)
export PATH := $(BIN):$(PATH)
export PYO3_PYTHON := $(BIN)/python
export PYO3_BUILD_EXTENSION_MODULE := 1

.PHONY: build demo test test-lowest lint lab bench bench-save bench-compare results notebooks wheel

$(VENV)/.core: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --upgrade 'pip>=25.1' 'maturin>=1.16,<2'
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	touch $@

$(VENV)/.all: $(VENV)/.core
	$(BIN)/pip install --quiet --no-build-isolation --editable '.[all]'
	touch $@

$(VENV)/.group-%: $(VENV)/.core
	$(BIN)/pip install --quiet --group $*
	touch $@

build: $(VENV)/.core
	$(BIN)/maturin develop --release --skip-install --quiet

demo: build
	$(BIN)/bearcap run data/cases/li_2021.toml --output demo

lint: build $(VENV)/.all $(VENV)/.group-test
	cargo fmt --check
	cargo clippy --release --workspace --all-targets -- -D warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest bearcap._core

test: lint
	cargo test --release -p bearcap-core --lib
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal

TESTS ?= tests

# The tests again, with the oldest release of each dependency that pyproject.toml allows.
test-lowest: build $(VENV)/.group-lowest
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct \
		--requirements pyproject.toml --extra cluster --extra lab --extra site
	$(BIN)/uv pip install --quiet --python $(LOWEST) hypothesis nbclient pytest pytest-xdist xlwt
	PATH=$(LOWEST)/bin:$$PATH PYTHONPATH=$(CURDIR)/python \
		$(LOWEST)/bin/python -m pytest -q --numprocesses auto --maxprocesses 4 $(TESTS)

lab: build $(VENV)/.all
	$(BIN)/jupyter lab notebooks $(LAB_OPTIONS)

# Timings beside their peers and targets. ONLY="fields store" picks some.
bench: build $(VENV)/.group-bench
	PYTHONPATH=notebooks $(BIN)/python -m benchmarks $(ONLY)

BASELINE ?= saved

bench-save:
	cargo bench -p bearcap-core -- --save-baseline $(BASELINE) $(KERNELS)

bench-compare:
	$(PYTHON) benchmarks/regressions.py --forget
	cargo bench -p bearcap-core -- --baseline $(BASELINE) $(KERNELS)
	$(PYTHON) benchmarks/regressions.py $(BASELINE)

# The notebooks' long runs. It resumes if stopped; remove a file in data/results to redo it.
results: build
	cd notebooks && $(BIN)/python -m toolkit.stored

# Runs every notebook in place, and writes the scorecard from their claims.
notebooks: build $(VENV)/.all
	cd notebooks && $(BIN)/python -m toolkit.scorecard --execute

wheel: $(VENV)/.core
	$(BIN)/maturin build --release --sdist --out dist
