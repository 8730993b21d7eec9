package main

import "github.com/lcr-adapter/lcr-adapter/core/memory"

// The runtime knows nothing of a container's limit, and would let garbage grow past it.
func init() { memory.Enforce() }
