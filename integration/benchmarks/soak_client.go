package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// A soakClient asks about the whole graph. It also changes the edges of a node of its own, and reads them back.
type soakClient struct {
	ctx    context.Context
	server *sidecartest.Server
	web    *http.Client
	// rpc is nil for a client that uses HTTP.
	rpc *host.Client
}

// runSoakClient sends requests until running ends. They use ctx, so that this end cancels none of them.
func runSoakClient(ctx, running context.Context, server *sidecartest.Server, number int) (err error) {
	c := soakClient{ctx: ctx, server: server, web: &http.Client{Transport: new(http.Transport)}}
	defer c.web.CloseIdleConnections()
	if number%2 == 0 {
		c.rpc, err = host.Attach(ctx, host.Remote{Address: server.GRPC})
		if err != nil {
			return err
		}
		defer func() { _ = c.rpc.Close() }()
	}
	random, own := rand.New(rand.NewPCG(uint64(number), 1)), fmt.Sprintf("<urn:client:%d>", number)
	linked := map[adapter.Edge]bool{}
	for err == nil && running.Err() == nil {
		query := adapter.Query{Path: fmt.Sprintf("(<urn:p:%d>|<urn:p:%d>)*", random.IntN(2), random.IntN(8))}
		pairs := make([]adapter.Pair, 1+random.IntN(50))
		for i := range pairs {
			pairs[i] = adapter.Pair{From: vertex(random.IntN(soakVertices)), To: vertex(random.IntN(soakVertices))}
		}
		switch random.IntN(20) {
		case 0:
			edge := adapter.Edge{From: own, Label: "<urn:p:1>", To: vertex(random.IntN(40))}
			linked[edge] = !linked[edge]
			err = c.changeAndReadBack(edge, linked[edge])
		case 1, 2:
			err = c.reach(query, pairs[0].From)
		default:
			_, err = c.reachable(query, pairs)
		}
	}
	return err
}

func postJSON(ctx context.Context, client *http.Client, url string, body map[string]any, reply any) error {
	content, _ := json.Marshal(body) // Strings and numbers cannot fail.
	content, err := servertest.Send(ctx, client, http.MethodPost, url, "application/json", "*/*", bytes.NewReader(content))
	if err != nil {
		return err
	}
	return json.Unmarshal(content, reply)
}

func (c soakClient) reachable(query adapter.Query, pairs []adapter.Pair) ([]bool, error) {
	if c.rpc != nil {
		answers, _, err := c.rpc.Reachable(c.ctx, query, pairs)
		return answers, err
	}
	rows := make([][2]string, len(pairs))
	for i, pair := range pairs {
		rows[i] = [2]string{pair.From, pair.To}
	}
	var reply struct{ Reachable []bool }
	err := postJSON(c.ctx, c.web, c.server.URL("/v1/reachable"), map[string]any{"path": query.Path, "at_least": query.AtLeast, "pairs": rows}, &reply)
	return reply.Reachable, err
}

func (c soakClient) reach(query adapter.Query, from string) error {
	const limit = 500
	if c.rpc != nil {
		_, err := c.rpc.Reach(c.ctx, query, adapter.Set{Nodes: []string{from}}, limit, func([]string) error { return nil })
		return err
	}
	return postJSON(c.ctx, c.web, c.server.URL("/v1/reach"), map[string]any{"path": query.Path, "from": from, "limit": limit}, new(any))
}

func (c soakClient) changeAndReadBack(edge adapter.Edge, add bool) (err error) {
	change, field := adapter.Change{Remove: []adapter.Edge{edge}}, "remove"
	if add {
		change, field = adapter.Change{Add: change.Remove}, "add"
	}
	var reply struct{ Version string }
	if c.rpc != nil {
		reply.Version, err = c.rpc.Change(c.ctx, change)
	} else {
		err = postJSON(c.ctx, c.web, c.server.URL("/v1/changes"), map[string]any{field: [][3]string{{edge.From, edge.Label, edge.To}}}, &reply)
	}
	if err != nil {
		return err
	}
	answers, err := c.reachable(adapter.Query{Path: edge.Label, AtLeast: reply.Version}, []adapter.Pair{{From: edge.From, To: edge.To}})
	if err == nil && answers[0] != add {
		err = fmt.Errorf("%v at %s: got %v", edge, reply.Version, answers[0])
	}
	return err
}
