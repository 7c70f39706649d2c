PYTHON ?= python3
MINUTES ?= 30
BIN := .venv/bin

.PHONY: demo test test-system soundness lint bench bytecode

demo: .venv/.has-base bytecode
	$(BIN)/railsat timetable minimize window maps/slow-fast.txt \
		--slow 2 --fast 1 --time-slot 40 --time-wait 2 --travel-duration 6

test: MARKED := not system
test-system: MARKED := system
test test-system: .venv/.has-test bytecode
	$(BIN)/railsat compile
	$(BIN)/pytest -n auto --dist worksteal -m '$(MARKED)'

# With its own kernels, which check every index.
soundness: export NUMBA_BOUNDSCHECK := 1
soundness: .venv/.has-test
	$(BIN)/python -m tests.soundness $(MINUTES) $(SEED)

lint: .venv/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.has-bench bytecode
	$(BIN)/railsat compile
	$(BIN)/python -m benchmarks $(ONLY)

# As pip does for a wheel. Where Python may not cache bytecode, every command would compile it again.
bytecode: | $(BIN)/python
	$(BIN)/python -m compileall -q optimizer railway encoding reports verifier railsat

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
