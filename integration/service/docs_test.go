package service

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func pages(t *testing.T) map[string]string {
	paths, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	texts := map[string]string{}
	for _, path := range append(paths, "../../README.md", "../../CONTRIBUTING.md") {
		text, err := os.ReadFile(path)
		must(t, err)
		texts[path] = string(text)
	}
	return texts
}

// varying matches what differs between two runs of an example.
var varying = regexp.MustCompile(`sidecar-\w+|"tier":"\w+","seconds":[-.e\d]+`)

// Each "$ " line of a console block must print the lines that follow it. A page's examples share
// a folder that has examples/, and the server that one of them starts, which gets a free port.
func TestTheExamplesInTheDocsRun(t *testing.T) {
	t.Parallel()
	root, err := filepath.Abs("../..")
	must(t, err)
	path := "PATH=" + filepath.Dir(sidecartest.Binary(t)) + string(os.PathListSeparator) + os.Getenv("PATH")
	_, curlErr := exec.LookPath("curl")
	ran := 0
	for page, text := range pages(t) {
		folder, address := t.TempDir(), "no server"
		must(t, os.Symlink(filepath.Join(root, "examples"), filepath.Join(folder, "examples")))
		for _, block := range regexp.MustCompile("(?s)```console(\n.*?)\n```").FindAllStringSubmatch(text, -1) {
			for _, example := range strings.Split(strings.ReplaceAll(block[1], "\\\n", ""), "\n$ ")[1:] {
				line, want, _ := strings.Cut(example, "\n")
				if flags, serves := strings.CutPrefix(line, "lcr-adapter serve "); serves {
					flags = strings.NewReplacer("--data ", "--data "+folder+"/", "--state ", "--state "+folder+"/", "&", "").Replace(flags)
					address = sidecartest.Start(t, nil, strings.Fields(flags)...).HTTP
					continue
				}
				if strings.HasPrefix(line, "curl ") && curlErr != nil && os.Getenv("CI") == "" {
					t.Logf("without curl, not run: %s", line)
					continue
				}
				command := exec.CommandContext(t.Context(), "sh", "-c", strings.ReplaceAll(line, "127.0.0.1:7420", address))
				if command.Dir, command.Env = folder, append(os.Environ(), path, "CGO_ENABLED=0", "no_proxy=*"); strings.HasPrefix(line, "go ") {
					command.Dir = root
				}
				got, err := command.Output()
				if err != nil || varying.ReplaceAllString(strings.TrimSpace(string(got)), "") != varying.ReplaceAllString(want, "") {
					t.Errorf("%s: %s\ngave %q, %v\nwant %q", page, line, got, err, want)
				}
				ran++
			}
		}
	}
	if ran == 0 {
		t.Error("found no example")
	}
}

func TestTheLinksInTheDocsLeadSomewhere(t *testing.T) {
	link, punctuation := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`), regexp.MustCompile(`[^\w -]`)
	for page, text := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(regexp.MustCompile("(?s)```.*?```").ReplaceAllString(text, ""), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			_, err := os.Stat(target)
			found := err == nil && match[2] == ""
			content, _ := os.ReadFile(target)
			for line := range strings.Lines(string(content)) {
				heading := punctuation.ReplaceAllString(strings.ToLower(strings.Trim(line, "# \n")), "")
				found = found || strings.HasPrefix(line, "#") && strings.ReplaceAll(heading, " ", "-") == match[2]
			}
			if !found {
				t.Errorf("%s: %s", page, match[0])
			}
		}
	}
}

func TestTheExampleGraphShowsWhyAPermissionCheckIsASequence(t *testing.T) {
	t.Parallel()
	for path, want := range map[string]string{"ex:memberOf*/ex:canRead/ex:contains*": "false\n", "(ex:memberOf|ex:canRead|ex:contains)*": "true\n"} {
		got, log, _ := reach(t, nil, "", "--data", "../../examples/access.ttl", "--from", "ex:dave", "--to", "ex:roadmap", "--path", path)
		if got != want {
			t.Errorf("%s: got %q, %s", path, got, log)
		}
	}
}
