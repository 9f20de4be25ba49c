PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test test-quick lint stubs images client-only lowest other-languages bench

install: .venv/.installed

.venv/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/python examples/demo.py

# Many tests wait for a server or a deadline, so there is one worker more than there are cores.
WORKERS ?= $(shell $(PYTHON) -c 'import os; print(min(os.cpu_count() + 1, 8))')
PYTEST = $(BIN)/pytest --dist loadfile --no-loadscope-reorder

test: install
	$(PYTEST) --numprocesses $(WORKERS) -m "not alone"
	$(BIN)/pytest -m alone

test-quick: install
	$(PYTEST) --numprocesses auto --maxprocesses 4 --quick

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

lowest: install
	$(BIN)/python -m scripts.lowest

other-languages: install
	scripts/other-languages.sh

# The extra is optional: without it, or without a JDK, the race says that Timefold did not run.
bench: install
	-$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks.patterns
	$(BIN)/python -m benchmarks.tasklists
	$(BIN)/python -m benchmarks.operations
