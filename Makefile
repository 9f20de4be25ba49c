PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test lint stubs images client-only bench

install: .venv/.installed

.venv/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/python examples/demo.py

test: install
	$(BIN)/pytest

lint: install
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint protos
	$(BIN)/python scripts/stubs.py --check
	scripts/check-breaking.sh
	scripts/lint-deploy.sh

stubs: install
	$(BIN)/python scripts/stubs.py

images:
	$(PYTHON) scripts/images.py

client-only: install
	$(BIN)/python -m scripts.client_only

# The extra is optional: without it, or without a JDK, the race says that Timefold did not run.
bench: install
	-$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks.patterns
	$(BIN)/python -m benchmarks.tasklists
	$(BIN)/python -m benchmarks.operations
