package release

import (
	"archive/zip"
	"crypto/sha256"
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var (
	platforms = strings.Fields(os.Getenv("LCR_TEST_PLATFORMS"))
	jars      = []string{"lcr-fuseki.jar", "lcr-neo4j.jar"}
)

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestChecksumsCoverEveryFile(t *testing.T) {
	dist := needDist(t)
	files := append([]string{"LICENSE"}, jars...)
	for _, platform := range platforms {
		files = append(files, "lcr-adapter-"+platform+".tar.gz")
	}
	var want []string
	for _, file := range files {
		want = append(want, fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(read(t, dist, file))), file))
	}
	if got := slices.Sorted(strings.Lines(read(t, dist, "SHA256SUMS"))); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("SHA256SUMS holds %q, want %q", got, want)
	}
	if entries, err := os.ReadDir(dist); err != nil || len(entries) != len(files)+1 {
		t.Errorf("the folder holds %v, %v", entries, err)
	}
}

func unpack(t *testing.T, platform string) (folder string) {
	t.Helper()
	user := shell{t: t, folder: t.TempDir()}
	user.run("tar", "-xzf", filepath.Join(needDist(t), "lcr-adapter-"+platform+".tar.gz"))
	return filepath.Join(user.folder, "lcr-adapter-"+platform)
}

func TestArchivesHoldTheirPlatformAndItsLicences(t *testing.T) {
	needDist(t)
	for _, platform := range platforms {
		folder := unpack(t, platform)
		info, err := buildinfo.ReadFile(filepath.Join(folder, "lcr-adapter"))
		if err != nil {
			t.Fatal(err)
		}
		settings := map[string]string{}
		for _, setting := range info.Settings {
			settings[setting.Key] = setting.Value
		}
		if settings["GOOS"]+"-"+settings["GOARCH"] != platform || settings["CGO_ENABLED"] != "0" || settings["-trimpath"] != "true" {
			t.Errorf("the binary for %s was built with %v", platform, settings)
		}
		if read(t, folder, "LICENSE") != read(t, "../../LICENSE") {
			t.Errorf("%s has another licence", platform)
		}
		licences := read(t, folder, "THIRD-PARTY-LICENSES")
		for _, module := range info.Deps {
			if !strings.Contains(licences, "= "+module.Path+"@"+module.Version+"\n") {
				t.Errorf("%s lacks the licence of %s", platform, module.Path)
			}
		}
	}
}

func TestUnpackedBinaryDoesTheMainJob(t *testing.T) {
	binary := filepath.Join(unpack(t, runtime.GOOS+"-"+runtime.GOARCH), "lcr-adapter")
	doMainJob(t, binary)
	// Make passes on a VERSION that it was given.
	want := os.Getenv("VERSION")
	if want == "" {
		want = shell{t: t}.run("git", "describe", "--tags", "--always", "--dirty")
	}
	if got := versionOf(t, binary); got != want {
		t.Errorf("the version is %s, want %s", got, want)
	}
}

// Neo4j is under the GPL, and any other class outside our own packages
// could displace one of the host's.
func TestJarsHoldNoCodeOfTheirHosts(t *testing.T) {
	for jar, service := range map[string]string{
		"lcr-neo4j.jar":  "org.neo4j.kernel.extension.ExtensionFactory",
		"lcr-fuseki.jar": "org.apache.jena.sys.JenaSubsystemLifecycle",
	} {
		archive, err := zip.OpenReader(filepath.Join(needDist(t), jar))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = archive.Close() })
		for _, file := range archive.File {
			foreign := !strings.HasPrefix(file.Name, "io/github/lcradapter/") || strings.Contains(file.Name, "org/neo4j/")
			if strings.HasSuffix(file.Name, ".jar") || strings.HasSuffix(file.Name, ".class") && foreign {
				t.Fatalf("%s holds %s", jar, file.Name)
			}
		}
		class, err := fs.ReadFile(archive, "META-INF/services/"+service)
		if err == nil {
			_, err = fs.Stat(archive, strings.ReplaceAll(strings.Fields(string(class))[0], ".", "/")+".class")
		}
		if err != nil {
			t.Errorf("the host would not find %s: %v", jar, err)
		}
	}
}
