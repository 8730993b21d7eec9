package release

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/lcr-adapter/lcr-adapter"

// goFlags keeps those of make, under which the packages are compiled already.
func goFlags(more string) string { return "GOFLAGS=" + os.Getenv("GOFLAGS") + " " + more }

// publish makes a repository of the checkout's last commit, and returns a user who can
// reach no other, with the URL and the commit.
func publish(t *testing.T) (user shell, url, commit string) {
	t.Helper()
	needDist(t)
	user = shell{t, t.TempDir(), []string{"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_GLOBAL=" + os.DevNull, goFlags("-buildvcs=auto")}}
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	user.env = append(user.env, "GOBIN="+user.folder)
	user.run("git", "init", "--quiet", "--bare", "--initial-branch", "main", "origin.git")
	user.run("git", "-C", "origin.git", "fetch", "--quiet", "--no-tags", "--update-shallow", checkout, "HEAD:refs/heads/main")
	return user, "file://" + filepath.Join(user.folder, "origin.git"), user.run("git", "-C", "origin.git", "rev-parse", "main")
}

func TestInstallFromClone(t *testing.T) {
	user, url, commit := publish(t)
	binary := filepath.Join(user.folder, "lcr-adapter")
	user.run("git", "clone", "--quiet", url, "clone")
	user.folder = filepath.Join(user.folder, "clone")

	user.run("go", "install", "./cmd/lcr-adapter")
	doMainJob(t, binary)
	if got := versionOf(t, binary); !strings.HasSuffix(got, "-"+commit[:12]) {
		t.Errorf("the version of the commit %s is %s", commit, got)
	}

	user.run("git", "tag", "v0.9.8")
	user.run("go", "install", "./cmd/lcr-adapter")
	user.env = append(user.env, "MAKEFLAGS=")
	user.run("env", "-u", "VERSION", "make", "build")
	for _, built := range []string{binary, filepath.Join(user.folder, "bin/lcr-adapter")} {
		if got := versionOf(t, built); got != "v0.9.8" {
			t.Errorf("the version of %s is %s", built, got)
		}
	}
}

// Git takes the module's own URL for the local one. The other modules come from
// this machine's cache, which the test leaves as it is.
func TestInstallByModulePath(t *testing.T) {
	user, url, _ := publish(t)
	user.run("git", "-C", "origin.git", "tag", "v0.9.9", "main")
	shell{t: t}.run("go", "mod", "download")
	user.env = append(user.env,
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url."+url+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module,
		"GOPROXY=file://"+user.run("go", "env", "GOMODCACHE")+"/cache/download", "GONOPROXY="+module, "GOSUMDB=off",
		"GOMODCACHE="+t.TempDir(), goFlags("-modcacherw"))
	user.run("go", "install", module+"/cmd/lcr-adapter@latest")
	binary := filepath.Join(user.folder, "lcr-adapter")
	doMainJob(t, binary)
	if got := versionOf(t, binary); got != "v0.9.9" {
		t.Errorf("the version is %s", got)
	}
}
