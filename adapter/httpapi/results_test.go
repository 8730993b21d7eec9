package httpapi

import (
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestTreesSubgraphsAndPaths(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{}, Config{})
	for _, c := range []struct {
		status              int
		route, body, phrase string
	}{
		{200, "tree", `"from":"x"`, `{"nodes":[["x",0,null,null],["y",1,"x","a"],["z",2,"y","a"]],"truncated":false,"version":`},
		{200, "tree", `"to":"z","limit":2`, `{"nodes":[["z",0,null,null],["y",1,"z","a"]],"truncated":true,`},
		{200, "tree", `"from":[]`, `{"nodes":[],`},
		{200, "tree", `"from":"nobody"`, `"unknown_nodes":["nobody"]`},
		{400, "tree", `"from":"x","to":"z"`, `either "from" or "to"`},
		{400, "tree", `"from":"x","limit":0`, `"limit" must be 1 or more`},
		{200, "subgraph", `"from":"y"`, `{"edges":[["y","a","z"]],"truncated":false,"version":`},
		{200, "subgraph", `"to":"y","shortest":true`, `{"edges":[["x","a","y"]],`},
		{200, "subgraph", `"from":"x","to":"z","limit":1`, `]],"truncated":true,`},
		{200, "subgraph", `"from":"x","to":[]`, `{"edges":[],`},
		{400, "subgraph", `"shortest":true`, `give "from", "to" or both`},
		{400, "subgraph", `"from":"x","shortest":"yes"`, `"shortest" must be true or false`},
		{200, "paths", `"from":["x"],"to":["z"]`, `{"paths":[{"from":"x","to":"z","edges":[["x","a","y"],["y","a","z"]]}],"truncated":false,"version":`},
		{200, "paths", `"from":["y","z"],"to":["y"]`, `{"paths":[{"from":"y","to":"y","edges":[]}],`},
		{200, "paths", `"from":"z","to":"x"`, `{"paths":[],`},
		{200, "paths", `"from":"x","to":["y","z"],"limit":1`, `}],"truncated":true,`},
		{400, "paths", `"from":"x"`, `give both`},
	} {
		s.want(c.status, c.phrase, "POST /v1/"+c.route+` {"path":"a*",`+c.body+`}`)
	}
	for _, question := range []string{"tree", "subgraph", "paths"} {
		s.want(200, `lcr_request_duration_seconds_count{question="`+question+`"`, "GET /metrics")
	}
}

func TestTheLimitOnResultsCountsAPathByItsEdges(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{Results: 2}, Config{})
	s.want(200, `"truncated":false`, `POST /v1/paths {"path":"a*","from":"x","to":"z"}`)
	s.want(413, "the paths have many edges, and count as more results than the limit of 2", `POST /v1/paths {"path":"a*","from":"x","to":["y","z"]}`)
	s.want(413, "more results than the limit of 2", `POST /v1/tree {"path":"a*","from":"x"}`)
	s.want(413, "more results than the limit of 2", `POST /v1/tree {"path":"a*","from":"x","limit":3}`)
	s.want(200, `"truncated":true`, `POST /v1/tree {"path":"a*","from":"x","limit":2}`)
	s.want(413, "long names", `POST /v1/tree {"path":"a*","from":"`+strings.Repeat("n", 600)+`"}`)
	s.want(200, `"truncated":false`, `POST /v1/subgraph {"path":"a*","from":"x"}`)
	start(t, chain{}, adapter.Limits{Results: 1}, Config{}).want(413, "more results than the limit of 1", `POST /v1/subgraph {"path":"a*","from":"x"}`)
}
