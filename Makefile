PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORPUS ?= ../shared/data/eeg
DAYS ?= 7

.PHONY: demo test lint arm soak bench models translations manual card-boot
# Targets share one virtual environment, which two pips must not write at once.
.NOTPARALLEL:

demo: $(VENV)/.base
	$(BIN)/ictalog demo $(ARGS)

test: lint
	$(BIN)/pytest -n 3 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Needs Debian and qemu-user-static. With CI set, a missing one is a failure and not a skip.
arm: $(VENV)/.dev
	CI=true $(BIN)/pytest -v tests/packaging/on_arm.py

soak: $(VENV)/.dev
	PYTHONPATH=tests $(BIN)/python -m soak.rules
	PYTHONPATH=tests $(BIN)/python -m soak --days $(DAYS)

# ONLY="detect help" runs just those files of tests/benchmarks.
bench: $(VENV)/.bench
	@PYTHONPATH=tests $(BIN)/python -m benchmarks $(ONLY)

models: $(VENV)/.train
	$(BIN)/ictalog-train rebuild $(CORPUS)

# Needs root, and Debian's mmdebstrap, qemu-system-x86, qemu-utils, mtools and dosfstools.
card-boot: $(VENV)/.dev
	PYTHONPATH=tests $(BIN)/python -m card_boot $(ARGS)

translations: $(VENV)/.dev
	PYTHONPATH=tests $(BIN)/python -m language.catalogues

manual: $(VENV)/.dev
	PYTHONPATH=tests $(BIN)/python -m manual.command_reference
	PYTHONPATH=tests $(BIN)/python -m support.state_diagrams

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev $(VENV)/.train $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
