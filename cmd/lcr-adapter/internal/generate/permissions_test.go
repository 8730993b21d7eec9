package generate

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

func TestAPermissionGraphHasDeepFoldersAndAFewHugeGroupsAndFolders(t *testing.T) {
	const vertices = 50_000
	var text strings.Builder
	if err := Write(t.Context(), &text, Spec{Model: permissionsModel, Vertices: vertices, Seed: 1}, func(int64, int64) {}); err != nil {
		t.Fatal(err)
	}
	classes, depths, members, contents := map[string]string{}, map[string]int{}, map[string]int{}, map[string]int{}
	var edges [][]string
	for line := range strings.Lines(text.String()) {
		if parts := strings.Fields(line); strings.HasSuffix(parts[1], "#type>") {
			classes[parts[0]] = strings.Trim(strings.TrimPrefix(parts[2], "<urn:c:"), ">")
		} else {
			edges = append(edges, parts)
		}
	}
	shapes := map[string]bool{}
	for _, e := range edges {
		shapes[classes[e[0]]+" "+strings.Trim(strings.TrimPrefix(e[1], "<urn:p:"), ">")+" "+classes[e[2]]] = true
		switch e[1] {
		case "<urn:p:contains>":
			depths[e[2]], contents[e[0]] = depths[e[0]]+1, contents[e[0]]+1
		case "<urn:p:memberOf>":
			members[e[2]]++
		}
	}
	const want = "Folder contains Document, Folder contains Folder, Group canRead Folder, Group memberOf Group, User canRead Document, User canRead Folder, User memberOf Group"
	if got := strings.Join(slices.Sorted(maps.Keys(shapes)), ", "); got != want || len(classes) != vertices {
		t.Errorf("%d nodes, with the edges %s", len(classes), got)
	}
	most := func(counts map[string]int) int { return slices.Max(slices.Collect(maps.Values(counts))) }
	if most(depths) < 20 || most(members) < vertices/20 || most(contents) < vertices/100 {
		t.Errorf("the depth is %d, the largest group has %d members, and the largest folder %d", most(depths), most(members), most(contents))
	}
}
