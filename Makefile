# Each target sets up what it needs in .venv. To choose the interpreter: make test PYTHON=/path/to/python
PYTHON ?= $(shell python3.11 -V >/dev/null 2>&1 && echo python3.11 || echo python3)
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --quiet --editable

.PHONY: demo install test notebooks lint format clean
.NOTPARALLEL:

demo: install
	$(BIN)/lgp-nlp solve push_with_stick -o plan.json

install: $(VENV)/has-package

test: $(VENV)/has-test
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

notebooks: $(VENV)/has-notebooks
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter execute --timeout=600 notebooks/*.ipynb

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/has-dev
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .

clean:
	rm -rf $(VENV) build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("lgp-nlp needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-package: setup.cfg pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@touch $@

$(VENV)/has-%: setup.cfg pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[$*]'
	@touch $@ $(VENV)/has-package
