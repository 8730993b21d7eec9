package main

import (
	"os"
	"strings"
)

// readSecret returns the password or token in a file.
func readSecret(path string) (string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	// Editors add a line end, and some a byte-order mark.
	return strings.TrimRight(strings.TrimPrefix(string(content), "\ufeff"), "\r\n"), nil
}
