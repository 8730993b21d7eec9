package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the Makefile and the Dockerfile, through the linker.
var version string

func addVersion(root *cobra.Command) {
	root.Version = fmt.Sprintf("%s (%s %s/%s)", ownVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	root.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	// Cobra's own flag would also take -v.
	root.Flags().Bool("version", false, "print the version")
}

// ownVersion falls back on what the go command recorded: the module's version, or
// in a clone its tag or commit. "go run" and -buildvcs=false record nothing.
func ownVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
