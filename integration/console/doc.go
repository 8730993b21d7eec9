// Package console tests the sidecar's web page in headless Chromium, against the real binary.
package console
