GO  ?= go
MVN ?= mvn

LINT_VERSION := v2.15.0
LINT         := bin/golangci-lint
PLATFORMS    := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
NEO4J_MODULE := integration/internal/neo4jtest
NEO4J_JARS   := $(NEO4J_MODULE)/target/classpath.txt

.PHONY: build test lint lint-tool cross generate bench clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -o bin/lcr-adapter ./cmd/lcr-adapter

# The integration tests run a binary that they build themselves, so Go's test
# cache cannot see when their results are stale.
test: $(NEO4J_JARS)
	$(GO) test -race -count=1 -timeout 15m ./...

$(NEO4J_JARS): pom.xml $(NEO4J_MODULE)/pom.xml
	$(MVN) --batch-mode --quiet --projects $(NEO4J_MODULE) dependency:build-classpath
	@touch $@

lint: lint-tool
	$(LINT) run ./...
	$(GO) vet ./...

# Installed by version so that its dependencies stay out of go.mod.
lint-tool:
	@$(GO) version -m $(LINT) 2>/dev/null | grep -q 'golangci-lint/v2[[:space:]]*$(LINT_VERSION)' || \
		GOBIN="$(CURDIR)/bin" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

cross:
	@set -e; for platform in $(PLATFORMS); do \
		echo "building for $$platform"; \
		CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO) build -o /dev/null ./cmd/lcr-adapter; \
	done

generate:
	$(GO) generate ./...

bench:
	$(GO) run ./integration/benchmarks

clean:
	rm -rf bin $(NEO4J_MODULE)/target
