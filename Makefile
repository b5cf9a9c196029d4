PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALLED := .venv/installed
NODE_MODULES := vscode-extension/node_modules/.package-lock.json

.PHONY: setup demo test lint vscode test-editors test-package test-windows bench screenshot

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

$(NODE_MODULES): vscode-extension/package-lock.json
	cd vscode-extension && npm ci --no-audit --no-fund

setup: $(INSTALLED)
	@$(BIN)/python -m compileall -q dap_asp

# In a terminal this leaves you at the prompt. Otherwise it runs into the example's bug by itself.
demo: setup
	@if [ -t 0 ]; then $(BIN)/dap-asp debug examples/colouring.lp; \
	else printf 'next\ncontinue\nsuspects\nrepairs\n' | $(BIN)/dap-asp debug examples/colouring.lp; fi

test: setup
	$(BIN)/python -m pytest -q --numprocesses=auto

lint: setup $(NODE_MODULES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd vscode-extension && npm run --silent lint

vscode: $(NODE_MODULES)
	cd vscode-extension && npm run --silent package

test-editors: setup vscode
	$(BIN)/python -m pytest -q tests/editors/test_emacs.py
	cd vscode-extension && npm test

test-package: setup
	$(BIN)/python -m pytest -q tests/installed_package.py

# The suite and the demo on a Windows Python. It needs Wine, and MinGW to build that Python's launcher.
# Processes start slowly there, so it takes fewer random programs. TESTS names a part of the suite.
test-windows:
	SEEDS=$${SEEDS:-0:8} tests/windows/python -m pytest -q --numprocesses=auto $(TESTS)
	printf 'next\ncontinue\nconflict\n' | tests/windows/python -m dap_asp debug examples/colouring.lp

bench: setup
	$(BIN)/python -m benchmarks $(BENCH)

screenshot: setup vscode
	cd vscode-extension && node scripts/screenshot.mjs
