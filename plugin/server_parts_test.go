package plugin

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

func TestPartsAreRefusedOnceTheirListsAreTooLong(t *testing.T) {
	f := fixtureWith(t, oneEdgeSource(), adapter.Options{Writable: true, Limits: adapter.Limits{Batch: 1000}})
	stream, err := f.Change(t.Context())
	must(t, err)
	must(t, stream.Send(&lcrv1.ChangeRequest{Add: slices.Repeat([]*lcrv1.Edge{{}}, 150_000)}))
	// The refusal comes although the client has not closed its side.
	wantCode(t, stream.RecvMsg(new(lcrv1.ChangeResponse)), codes.ResourceExhausted, "more entries than the limit of 1000 (Limits.Batch)")
}

func TestAnUnfinishedQuestionEndsAtTheTimeLimit(t *testing.T) {
	f := fixtureWith(t, oneEdgeSource(), adapter.Options{Limits: adapter.Limits{Time: 100 * time.Millisecond}})
	stream, err := f.Ask(t.Context())
	must(t, err)
	must(t, stream.Send(&lcrv1.AskRequest{More: true}))
	_, err = stream.Recv()
	wantCode(t, err, codes.DeadlineExceeded, "Limits.Time")
}

func TestLongPathsFitInAReplyOrAreRefused(t *testing.T) {
	f := newReadyFixture(t, "<urn:a> <urn:p> <urn:b> .\n")
	_, err := f.Reachable(t.Context(), question("("+strings.Repeat("a|", 2_000_000)+"a)*", "<urn:b>").GetReachable())
	wantCode(t, err, codes.InvalidArgument, "more steps than the limit of 50000")

	// Expanded, these unknown labels are longer than a message may be.
	var path strings.Builder
	for i := range 40_000 {
		fmt.Fprintf(&path, "rdf:%070d|", i)
	}
	reply, err := f.Reachable(t.Context(), question(path.String()+"<urn:p>", "<urn:b>").GetReachable())
	if err != nil || !reply.GetReachable()[0] || len(reply.GetWarnings().GetUnknownLabels()) < 1000 {
		t.Errorf("got %d unknown labels, %v", len(reply.GetWarnings().GetUnknownLabels()), err)
	}
}
