GO  ?= go
MVN ?= mvn

# Without git, or outside a clone, the binary says "devel".
VERSION ?= $(shell [ -e .git ] && git describe --tags --always --dirty 2>/dev/null)
ENGINE  ?= $(if $(shell command -v docker),docker,podman)
COMPOSE ?= $(if $(filter %podman,$(ENGINE)),podman-compose,$(ENGINE) compose)

LINT_VERSION := v2.15.0
LINT         := bin/golangci-lint
PLATFORMS    := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64
JARS         := neo4j/procedures/target/lcr-neo4j.jar sparql/jena/target/lcr-fuseki.jar
MAVEN        := $(MVN) --batch-mode --quiet
BOLT         := 127.0.0.1:7687

# Go compiles everything again for each set of flags, so all targets, and the
# go commands that tests run, share these. Only the race detector needs cgo.
export GOFLAGS     := $(filter-out -trimpath,$(shell $(GO) env GOFLAGS)) -trimpath
export CGO_ENABLED := 0
GO_TEST            := $(GO) test -vet=off -count=1

.PHONY: build jar neo4j test test-java test-go test-integration test-deploy test-containers test-release
.PHONY: lint lint-go lint-java lint-tool cross dist generate bench clean
# Maven's modules share their output folders.
.NOTPARALLEL:

build:
	$(GO) build -ldflags "-X main.version=$(VERSION)" -o bin/lcr-adapter ./cmd/lcr-adapter

jar:
	$(MAVEN) -DskipTests package

neo4j: build
	$(GO) build -o bin/playground ./integration/playground
	bin/playground -bolt $(BOLT) bin/lcr-adapter

test: test-java test-go test-integration test-deploy

test-java: build
	$(MAVEN) package

test-go:
	CGO_ENABLED=1 $(GO_TEST) -race -exec 'env CGO_ENABLED=0' $$($(GO) list ./... | grep -v /integration)

# These test a binary that they build themselves, as users get it. So the race detector
# would only slow them down, and Go's test cache cannot see when their results are stale.
test-integration:
	$(GO_TEST) -timeout 30m ./integration/...

test-deploy:
	cd deploy && $(GO_TEST) ./...

# With STAND_INS=1, Podman runs on base images that are made from this machine's files.
test-containers: $(if $(STAND_INS),$(firstword $(JARS)))
	$(if $(STAND_INS),integration/containers/standins/run,LCR_TEST_ENGINE='$(ENGINE)' LCR_TEST_COMPOSE='$(COMPOSE)') \
		$(GO_TEST) -v -timeout 30m ./integration/containers

# A stand-in's build is offline, so Maven must have made the jar here once.
$(firstword $(JARS)):
	$(MAKE) jar

test-release: dist
	LCR_TEST_DIST='$(CURDIR)/dist' LCR_TEST_PLATFORMS='$(PLATFORMS)' $(GO_TEST) ./integration/release

lint: lint-go lint-java

lint-go: lint-tool
	$(LINT) run ./...
	$(GO) vet ./...
	cd deploy && ../$(LINT) run ./... && $(GO) vet ./...

# Maven compiles with -Xlint:all and -Werror.
lint-java:
	$(MAVEN) spotless:check test-compile

# Installed by version so that its dependencies stay out of go.mod.
lint-tool:
	@$(GO) version -m $(LINT) 2>/dev/null | grep -q 'golangci-lint/v2[[:space:]]*$(LINT_VERSION)' || \
		GOBIN="$(CURDIR)/bin" $(GO) install -ldflags '-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

cross:
	@set -e; for platform in $(PLATFORMS); do \
		echo "building for $$platform"; \
		GOOS=$${platform%-*} GOARCH=$${platform#*-} \
			$(GO) build -ldflags "-s -w -X main.version=$(VERSION)" -o bin/$$platform/lcr-adapter ./cmd/lcr-adapter; \
	done

dist: cross jar
	GO='$(GO)' deploy/pack dist $(PLATFORMS:%=bin/%) $(JARS)

generate:
	$(GO) generate ./...

bench:
	$(GO) run ./integration/benchmarks

clean:
	rm -rf bin dist
	$(MAVEN) clean
