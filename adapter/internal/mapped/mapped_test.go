package mapped

import (
	"os"
	"path/filepath"
	"sync"
	"testing"
)

func TestAFileIsReadableUntilItsLastReferenceIsReleased(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte("content"), 0o600); err != nil {
		t.Fatal(err)
	}
	for range 200 {
		file := open(t, path)
		var readers sync.WaitGroup
		for range 3 {
			readers.Go(func() {
				for i := 0; i < 100 && file.Acquire(); i++ {
					if got := string(file.Bytes()); got != "content" {
						t.Errorf("got %q", got)
					}
					file.Release()
				}
			})
		}
		file.Release()
		readers.Wait()
		if file.Acquire() {
			t.Fatal("a reference was taken after the last one had been released")
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, path string) *File {
	t.Helper()
	opened, err := os.Open(path)
	must(t, err)
	defer func() { _ = opened.Close() }()
	file, err := Open(t.Context(), opened)
	must(t, err)
	return file
}
