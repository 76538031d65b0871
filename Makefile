PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Python keeps the bytecode of the modules that the tests import, which are few of those installed: see `.venv/.test`.
PYTEST := env -u PYTHONDONTWRITEBYTECODE $(BIN)/pytest -n auto --dist loadgroup

.PHONY: run test test-quick test-browser test-programs test-slurm test-oldest lint docs benchmark validate

run: .venv/.run
	$(BIN)/entnet run config/config.yaml --cores $(CORES)

test: .venv/.test
	$(PYTEST)

# What starts no workflow, cluster or notebook, and solves nothing large.
test-quick: .venv/.test
	$(PYTEST) tests/test_layout.py tests/formats tests/model tests/studies/test_config.py tests/studies/test_planning.py \
		tests/samples/test_lattices.py tests/experiments/test_references.py tests/solver/test_against_clarabel.py

test-browser: .venv/.dev
	tests/browser/install.sh $(BIN)/python
	$(BIN)/pytest -m browser

# Our exports and cards, in the programs that they are for.
test-programs: .venv/.dev
	tests/programs/install.sh $(BIN)/python
	$(BIN)/pytest -m programs

test-slurm: .venv/.dev
	tests/slurm/one_machine.sh $(BIN)/pytest -m slurm

# The quick tests, and the workflow alone and as a module, on the lowest version of each dependency.
# Old libraries warn of each other, so those warnings pass. The extra for SLURM is left out, since its plugin needs
# a newer NumPy. Without google-crc32c, the oldest Zarr's codecs would print a warning in every command.
test-oldest: | $(BIN)/python
	$(PYTHON) -m venv --clear build/oldest
	$(BIN)/python tests/support/oldest.py > build/oldest.txt
	build/oldest/bin/python -m pip install --quiet --constraint build/oldest.txt --editable '.[test]' google-crc32c
	build/oldest/bin/pytest -n auto --dist loadgroup -W ignore::DeprecationWarning -W ignore::PendingDeprecationWarning $(QUICK)

QUICK := tests/formats tests/model tests/samples tests/gels tests/run tests/studies \
	tests/drawing tests/experiments/test_references.py tests/materials/test_material.py tests/materials/test_cards.py \
	tests/pipeline/test_as_a_guest.py tests/pipeline/test_growing_sweeps.py tests/pipeline/test_gels.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/.dev
	$(BIN)/entnet schema > config/entnet.schema.json
	$(BIN)/python docs/variables.py
	MPLBACKEND=agg $(BIN)/sphinx-build --quiet --fail-on-warning docs build/site
	@echo "Open build/site/index.html"

benchmark: .venv/.dev
	$(BIN)/python -m benchmarks $(PARTS)

validate: .venv/.dev
	$(BIN)/python -m validation tests/data/dynamics $(DATA)

# The pip that comes with Python 3.11 takes three times as long to choose among the libraries' releases.
$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("entnet needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	-$(BIN)/python -m pip install --quiet 'pip>=25'

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/.test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[test]'
	@touch $@ .venv/.run

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@ .venv/.run .venv/.test
