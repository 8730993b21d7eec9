version: v2
modules:
  - path: plugin/proto
lint:
  use:
    - STANDARD
breaking:
  use:
    - FILE
