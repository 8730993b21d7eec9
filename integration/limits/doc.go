// Package limits tests that the built binary refuses inputs that stand for gigabytes, while its memory is capped.
package limits
