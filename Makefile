PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint install bench paper load reactions soak

run: install
	@exec $(BIN)/blocksale serve $(ARGS)

test: .venv/dev.stamp
	$(BIN)/pytest $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

install: .venv/run.stamp

bench: .venv/dev.stamp .venv/bench.stamp
	$(BIN)/python -m benchmarks.speed $(ARGS)

paper: .venv/dev.stamp
	$(BIN)/python -m benchmarks.paper $(ARGS)

reactions soak load: .venv/dev.stamp
	$(BIN)/python -m benchmarks.$@ $(ARGS)

.venv/run.stamp: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("blocksale needs Python 3.11 or later: name one, as in make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	@touch $@

.venv/%.stamp: requirements-%.txt .venv/run.stamp
	$(BIN)/pip install --quiet --disable-pip-version-check -r $<
	@touch $@
