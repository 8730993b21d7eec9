package names

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestFindAllAndNameAllAgreeWithAMapAlsoInACopyThatTheOriginalHasOutgrown(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var original Dictionary
	model := map[string]uint32{}
	for range 60 {
		frozen := original
		for range random.IntN(100) {
			name := fmt.Sprint(random.IntN(3000))
			model[name], _, _ = original.Intern([]byte(name))
		}
		asked := make([]string, random.IntN(300))
		for i := range asked {
			asked[i] = fmt.Sprint(random.IntN(3000))
		}
		wanted := random.Perm(frozen.Len())
		ids, names := make([]uint32, len(wanted)), make([]string, len(wanted))
		for i, id := range wanted {
			ids[i] = uint32(id)
		}
		frozen.NameAll(names, ids)
		for i, name := range names {
			if id, known := model[name]; !known || id != ids[i] {
				t.Fatalf("id %d among %d names: got %q", ids[i], frozen.Len(), name)
			}
		}

		ids = make([]uint32, len(asked))
		frozen.FindAll(asked, ids)
		for i, name := range asked {
			want, known := model[name]
			if !known || int(want) >= frozen.Len() {
				want = Missing
			}
			if ids[i] != want {
				t.Fatalf("%s among %d names: got %d, want %d", name, frozen.Len(), ids[i], want)
			}
		}
	}
}
