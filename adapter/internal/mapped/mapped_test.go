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
	opened, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = opened.Close() }()
	for range 200 {
		file, err := Map(opened, len("content"))
		if err != nil {
			t.Fatal(err)
		}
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
