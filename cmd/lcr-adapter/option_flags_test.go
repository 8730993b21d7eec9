package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// inspectSources passes every syntax node of the module's Go files, tests aside, to visit.
func inspectSources(t *testing.T, visit func(path string, node ast.Node)) {
	t.Helper()
	err := fs.WalkDir(os.DirFS("../.."), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata" || entry.Name() == "target"):
			return fs.SkipDir
		case entry.IsDir() || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			visit(path, node)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func stringLiteral(node ast.Node) (text string, isLiteral bool) {
	literal, ok := node.(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		return "", false
	}
	text, err := strconv.Unquote(literal.Value)
	return text, err == nil
}

var flagPattern = regexp.MustCompile(`(?:^|[^\w-])--([a-z][a-z0-9-]*)`)

func TestTheTableHasExactlyTheOptionsThatMessagesName(t *testing.T) {
	used := map[string]bool{}
	inspectSources(t, func(path string, node ast.Node) {
		call, isCall := node.(*ast.CallExpr)
		if !isCall || types.ExprString(call.Fun) != "option.Name" {
			return
		}
		if field, isLiteral := stringLiteral(call.Args[0]); isLiteral {
			used[field] = true
			if optionFlags[field] == "" {
				t.Errorf("%s names the option %s, which optionFlags lacks", path, field)
			}
		}
	})
	for field := range optionFlags {
		if !used[field] {
			t.Errorf("no message names the option %s", field)
		}
	}
}

func TestTheTableNamesRealFlags(t *testing.T) {
	commands := newRootCommand().Commands()
	for field, text := range optionFlags {
		matches := flagPattern.FindAllStringSubmatch(text, -1)
		if matches == nil {
			t.Errorf("%s: %q names no flag", field, text)
		}
		for _, match := range matches {
			if !slices.ContainsFunc(commands, func(cmd *cobra.Command) bool { return cmd.Flag(match[1]) != nil }) {
				t.Errorf("%s: no command has the flag --%s", field, match[1])
			}
		}
	}
}

func TestOnlyProgramsNameFlags(t *testing.T) {
	isProgram := regexp.MustCompile(`^(cmd/lcr-adapter/[^/]*$|examples/|integration/)`)
	inspectSources(t, func(path string, node ast.Node) {
		if text, _ := stringLiteral(node); flagPattern.MatchString(text) && !isProgram.MatchString(path) {
			t.Errorf("%s names a flag in %q: use option.Name", path, text)
		}
	})
}
