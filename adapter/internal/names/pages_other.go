//go:build !linux

package names

func preferHugePages[T byte | uint64]([]T) {}
