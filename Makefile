# `make help` lists the targets.

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all help js wasm quick test test-core test-node lint format clean

all: wasm js ## Build both modules and the JavaScript

help: ## List the targets
	@grep -h '^[a-z-]*:.*## ' $(MAKEFILE_LIST) | sed 's/:.*## /\t/' | expand -t 16

include tools/core.mk

node_modules: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

js: | node_modules ## Compile the TypeScript into dist/
	npx tsc

test-node: js ## Test the package in Node
	node --test tests/node/

test: wasm test-core test-node ## Install what is missing, build, and run every test

clean: ## Remove everything that is built but not committed
	rm -rf build dist
