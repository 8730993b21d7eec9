package adapter

import (
	"errors"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/writer"
)

// The errors of a [Service] wrap one of these, or a context's error, whenever the
// cause is one that a caller can act on.
var (
	// ErrNotReady means that the first load has not ended. Asking again later helps.
	ErrNotReady = readstate.ErrNotReady
	// ErrLoadFailed means that there is no graph to answer from: none was loaded, or its snapshot was destroyed.
	ErrLoadFailed = readstate.ErrLoadFailed
	// ErrBuildFailed means that an index could not be built. Questions are still answered.
	ErrBuildFailed = readstate.ErrBuildFailed
	// ErrClosed means that the service has been closed.
	ErrClosed = readstate.ErrClosed
	// ErrBehind means that the graph has not reached a version in time.
	ErrBehind = readstate.ErrBehind
	// ErrForeign means that a version belongs to another source than the graph's.
	ErrForeign = readstate.ErrForeign
	// ErrInvalid means that a path, a node or a bound is malformed.
	ErrInvalid = dataset.ErrInvalid
	// ErrNotLoaded means that an answer could depend on labels or literals that the load left out.
	ErrNotLoaded = dataset.ErrNotLoaded
	// ErrTooLarge means that a request or its result is past one of the [Limits]. Splitting it helps.
	ErrTooLarge = admission.ErrTooLarge
	// ErrBusy means that too many requests are running. Asking again later helps.
	ErrBusy = admission.ErrBusy
	// ErrReadOnly means that the service takes no changes, or no reload.
	ErrReadOnly = errors.New("read-only")
	// ErrStorage means that the state directory cannot be written.
	ErrStorage = writer.ErrStorage
)
