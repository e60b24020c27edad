PYTHON ?= python3
BIN := .venv/bin
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check

# Without Node 20 or later, the tests that need its tools skip and the page is not linted.
NODE_TOOLS := $(shell command -v npm >/dev/null && node -v | grep -qE '^v[2-9][0-9]' && echo node_modules/.stamp)
# A machine with no Valkey gets conda-forge's, if it has a tool for that.
CONDA := $(shell command -v micromamba || command -v conda || true)
OWN_VALKEY := $(if $(shell command -v valkey-server),,$(if $(CONDA),.venv/valkey.stamp))
export PATH := $(PATH):$(CURDIR)/.venv/valkey/bin
# Each benchmarks/NAME.py that is a program is a target, as in `make soak`.
BENCHMARKS := paper $(basename $(notdir $(shell grep -l __main__ benchmarks/*.py)))

.PHONY: run test lint install examples bench baskets $(BENCHMARKS)

run: install $(OWN_VALKEY)
	@exec $(BIN)/blocksale serve $(ARGS)

# Bytecode and kernels are compiled first, or else each process that a test starts might do that.
# BLAS's threads would spin at the start of each.
test: .venv/dev.stamp .venv/generator.stamp $(NODE_TOOLS) $(OWN_VALKEY)
	$(BIN)/python -m compileall -q app blocksale worker
	$(BIN)/python -c 'from blocksale.solver import compile_kernels; compile_kernels()'
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/dev.stamp $(NODE_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(if $(NODE_TOOLS)$(CI),node_modules/.bin/biome ci,@echo "The page is not linted: that needs Node 20 or later.")

install: .venv/run.stamp

# Records the replies that the OpenAPI schema shows as examples.
examples: .venv/dev.stamp
	$(BIN)/python -m tests.app.openapi.recording

bench: .venv/dev.stamp .venv/bench.stamp
	$(BIN)/python -m benchmarks.speed $(ARGS)

baskets: .venv/dev.stamp .venv/bench.stamp
	$(BIN)/python -m benchmarks.baskets $(ARGS)

$(BENCHMARKS): .venv/dev.stamp
	$(BIN)/python -m benchmarks.$@ $(ARGS)

.venv/run.stamp: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("blocksale needs Python 3.11 or later: name one, as in make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python $(PIP_INSTALL) -r requirements.txt -e .
	@touch $@

.venv/%.stamp: requirements-%.txt .venv/run.stamp
	$(BIN)/python $(PIP_INSTALL) -r $<
	@touch $@

.venv/generator.stamp: requirements-generator.txt | .venv/run.stamp
	$(BIN)/python -m venv .venv/generator
	.venv/generator/bin/python $(PIP_INSTALL) -r $<
	@touch $@

# It is tried once, so that a machine with no network does not wait at every start.
.venv/valkey.stamp: | .venv/run.stamp
	@test -x .venv/valkey/bin/valkey-server || \
	  "$(CONDA)" create --quiet --yes --prefix "$(CURDIR)/.venv/valkey" --override-channels -c conda-forge valkey-server=9.1.0 || \
	  echo "Going on without conda-forge's Valkey. To try again, delete $@"
	@touch $@

node_modules/.stamp: package.json package-lock.json
	npm ci --loglevel error
	@touch $@
