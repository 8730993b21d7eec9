package names

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestFindAllAgreesWithAMapAlsoInACopyThatTheOriginalHasOutgrown(t *testing.T) {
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
		ids := make([]uint32, len(asked))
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
