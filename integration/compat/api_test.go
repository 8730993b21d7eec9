package compat

import (
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

const modulePath = "github.com/lcr-adapter/lcr-adapter"

func TestGoAPI(t *testing.T) {
	requireNone(t, apiBreaks(publicPackages(t, releaseTree(t), nil), publicPackages(t, workingTree, nil)))
}

func TestGoAPICheckNoticesRemovals(t *testing.T) {
	tree := releaseTree(t)
	released := publicPackages(t, tree, nil)
	t.Run("name", func(t *testing.T) {
		const file = "plugin/host/client.go"
		change := overlay{file: edited(t, filepath.Join(tree, file), "func (c *Client) PID()", "func (c *Client) processID()")}
		requireBreaks(t, apiBreaks(released, publicPackages(t, tree, change)), "./plugin/host.(*Client).PID: removed")
	})
	t.Run("package", func(t *testing.T) {
		fewer := slices.DeleteFunc(slices.Clone(released), func(p *types.Package) bool { return p.Name() == "host" })
		requireBreaks(t, apiBreaks(released, fewer), "package "+modulePath+"/plugin/host: removed")
	})
}

// publicPackages returns the types of every package that another module can import.
func publicPackages(t *testing.T, tree string, change overlay) []*types.Package {
	t.Helper()
	paths := slices.DeleteFunc(run(t, tree, "go", "list", "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./..."), func(path string) bool {
		return strings.Contains(path+"/", "/internal/") || strings.HasPrefix(path, modulePath+"/integration")
	})
	config := &packages.Config{
		Mode: packages.NeedName | packages.NeedTypes, Dir: tree, Env: command(tree, "go").Env,
		BuildFlags: []string{"-trimpath", change.flag(t, tree)},
	}
	loaded, err := packages.Load(config, paths...)
	must(t, err)
	var public []*types.Package
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			t.Fatalf("%s: %v", p.PkgPath, p.Errors)
		}
		public = append(public, p.Types)
	}
	return public
}

func apiBreaks(released, current []*types.Package) (breaks facts) {
	report := apidiff.ModuleChanges(&apidiff.Module{Path: modulePath, Packages: released}, &apidiff.Module{Path: modulePath, Packages: current})
	for _, change := range report.Changes {
		if !change.Compatible {
			breaks.add("%s", change.Message)
		}
	}
	return breaks
}
