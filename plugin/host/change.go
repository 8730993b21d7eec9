package host

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// Change makes a change, whole or not at all, in a sidecar that is writable, and returns
// the version that has it. If the connection breaks or the deadline passes, the change
// may have been made; making it again does no harm.
func (c *Client) Change(ctx context.Context, change adapter.Change) (version string, err error) {
	for _, edges := range [][]adapter.Edge{change.Add, change.Remove} {
		for _, edge := range edges {
			if err := checkText([]string{edge.From, edge.Label, edge.To}); err != nil {
				return "", err
			}
		}
	}
	var parts []*lcrv1.ChangeRequest
	for chunk := range wire.Chunks(change.Add, wire.EdgeSize) {
		parts = append(parts, &lcrv1.ChangeRequest{Add: wire.EncodeEdges(chunk)})
	}
	for chunk := range wire.Chunks(change.Remove, wire.EdgeSize) {
		parts = append(parts, &lcrv1.ChangeRequest{Remove: wire.EncodeEdges(chunk)})
	}
	response, err := submit(ctx, c.rpc.Change, parts)
	return response.GetVersion(), err
}
