package adapter

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/mapped"
)

// A file that is open for writing is watched for writerPatience, at intervals of writerPoll.
const (
	writerPatience = 2 * time.Second
	writerPoll     = 20 * time.Millisecond
)

// WhileUnchanged calls read, and fails if the file is written to meanwhile: a dump that was
// cut short may well parse. That error has the given name, and replaces any error of read.
//
// If the file is known to be open for writing, it first waits up to two seconds for the writer to
// write or to close it. One that does neither fails a reload, and is a warning in any other load.
// A reload also fails if read gives no edge, and did in the load before.
func (l *Loader) WhileUnchanged(ctx context.Context, name string, file *os.File, read func() error) error {
	before, err := file.Stat()
	if err != nil || !before.Mode().IsRegular() {
		return read()
	}
	changed := fmt.Errorf("%s: the file changed while it was being read; load it again when it is complete", name)
	for started := time.Now(); mapped.HasWriter(file); time.Sleep(writerPoll) {
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case mapped.HasChanged(file, before):
			return changed
		case time.Since(started) < writerPatience:
			continue
		}
		doubt := fmt.Errorf("%s: a program has the file open for writing, so it may be incomplete", name)
		if dataset.IsReload(ctx) {
			return doubt
		}
		l.Warn(doubt.Error())
		break
	}
	err = l.builder.ReadPart(name, read)
	if ctx.Err() == nil && mapped.HasChanged(file, before) {
		return changed
	}
	return err
}
