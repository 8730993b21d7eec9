GO  ?= go
MVN ?= mvn

LINT_VERSION := v2.15.0
LINT         := bin/golangci-lint
PLATFORMS    := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
MAVEN        := $(MVN) --batch-mode --quiet
BOLT         := 127.0.0.1:7687

.PHONY: build jar neo4j test lint lint-tool cross generate bench clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -o bin/lcr-adapter ./cmd/lcr-adapter

# Makes neo4j/procedures/target/lcr-neo4j.jar.
jar:
	$(MAVEN) -DskipTests package

neo4j: build
	$(GO) build -o bin/playground ./integration/playground
	bin/playground -bolt $(BOLT) bin/lcr-adapter

# The integration tests run a binary that they build themselves, so Go's test
# cache cannot see when their results are stale.
test: build
	$(MAVEN) package
	$(GO) test -race -count=1 -timeout 18m ./...

# Maven compiles with -Xlint:all and -Werror.
lint: lint-tool
	$(LINT) run ./...
	$(GO) vet ./...
	$(MAVEN) spotless:check test-compile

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
	rm -rf bin
	$(MAVEN) clean
