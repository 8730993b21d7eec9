package generate

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
)

const (
	permissionsModel        = "permissions"
	leastPermissionVertices = 1000
	// So many groups are in no other and have most users below them, and so many folders hold a tenth of the documents.
	hugeGroups, hugeFolders = 5, 5
	// drives is the number of folders that are in no other.
	drives = 12
)

// A kind is a range of vertices that have one rdf:type.
type kind struct {
	class        string
	first, count int
}

// writePermissions writes users in nested groups, documents in deep folders, and grants from the former to the latter.
// Of the vertices, 30% are users, 2% groups, 8% folders and 60% documents.
func writePermissions(ctx context.Context, out *bufio.Writer, vertices int, random *rand.Rand, progress func(done, total int64)) error {
	users := kind{"User", 0, vertices * 30 / 100}
	groups := kind{"Group", users.count, vertices * 2 / 100}
	folders := kind{"Folder", groups.first + groups.count, vertices * 8 / 100}
	documents := kind{"Document", folders.first + folders.count, vertices - folders.first - folders.count}
	// The writer keeps its first error for Flush.
	edge := func(from int, label string, to int) {
		_, _ = fmt.Fprintf(out, "<urn:v:%d> <urn:p:%s> <urn:v:%d> .\n", from, label, to)
	}
	// early draws from the first so many of a kind, and the first of those far more often.
	early := func(k kind, among int) int { return k.first + int(float64(among)*math.Pow(random.Float64(), 3)) }
	either := func(k kind) int { return k.first + random.IntN(k.count) }

	edgesOf := map[kind]func(v, index int){
		users: func(v, _ int) {
			for range 1 + random.IntN(4) {
				edge(v, "memberOf", early(groups, groups.count))
			}
			if random.IntN(10) == 0 {
				edge(v, "canRead", either([]kind{folders, documents}[random.IntN(2)]))
			}
		},
		groups: func(v, index int) {
			if index < hugeGroups {
				edge(v, "canRead", folders.first+index)
			}
			for i := 0; index >= hugeGroups && i <= random.IntN(5)/4; i++ {
				edge(v, "memberOf", groups.first+random.IntN(index))
			}
			for range 1 + random.IntN(5) {
				edge(v, "canRead", either(folders))
			}
		},
		folders: func(v, index int) {
			// A parent among the latest half makes a folder some tens of levels deep.
			if index >= drives {
				edge(folders.first+index-1-random.IntN(max(index/2, drives)), "contains", v)
			}
		},
		documents: func(v, _ int) {
			if random.IntN(10) == 0 {
				edge(folders.first+drives+random.IntN(hugeFolders), "contains", v)
			} else {
				edge(either(folders), "contains", v)
			}
		},
	}
	for _, k := range []kind{users, groups, folders, documents} {
		for index := range k.count {
			v := k.first + index
			_, err := fmt.Fprintf(out, "<urn:v:%d> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:c:%s> .\n", v, k.class)
			if v%(1<<16) == 0 && err == nil {
				progress(int64(v), int64(vertices))
				err = ctx.Err()
			}
			if err != nil {
				return err
			}
			edgesOf[k](v, index)
		}
	}
	return out.Flush()
}
