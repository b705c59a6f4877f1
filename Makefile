PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lint clean

demo: $(VENV)/.product
	$(BIN)/hfsbench run configs/quickstart.yaml

test: $(VENV)/.tools
	$(BIN)/python -m pytest -n auto

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clean:
	rm -rf $(VENV)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"hfsbench needs Python 3.11 or later. Name one: make demo PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.product: pyproject.toml | $(BIN)/python
	@echo "Installing hfsbench into $(VENV); this takes a minute."
	$(INSTALL) .
	@touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	@echo "Installing hfsbench and its test tools into $(VENV); this takes a few minutes."
	$(INSTALL) ".[dev]"
	@touch $@ $(VENV)/.product
