package console

import (
	"bytes"
	"cmp"
	"flag"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

var screenshot = flag.String("screenshot", "", "`file` to write the manual's picture of the console to")

func (p *page) setScheme(scheme string) {
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	_, err := chromedp.Call(p.tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
	must(p.t, err)
}

func TestThePageFollowsTheColourScheme(t *testing.T) {
	p := open(t, nil, "--data", accessFile, "--precompute", mayRead)
	const isLight = `getComputedStyle(document.body).backgroundColor.match(/\d+/g).every(part => part > 127)`
	p.setScheme("dark")
	want(p, isLight, false)
	p.setScheme("light")
	want(p, isLight, true)
	if *screenshot == "" {
		return
	}
	p.ask(mayRead, "ex:alice", "")
	p.wantTexts("#verdict", "Reaches 7 nodes")
	p.wantPart("#tiers", "Views1")
	want(p, "document.activeElement.blur() ?? true", true)
	p.save(*screenshot)
}

// save keeps one colour of each shade, which makes the file much smaller.
func (p *page) save(path string) {
	content, err := chromedp.Run(p.tab, chromedp.FullScreenshot(100))
	must(p.t, err)
	full, err := png.Decode(bytes.NewReader(content))
	must(p.t, err)
	counts := map[color.Color]int{}
	for y := range full.Bounds().Dy() {
		for x := range full.Bounds().Dx() {
			counts[full.At(x, y)]++
		}
	}
	var palette color.Palette
	taken := map[[3]uint32]bool{}
	for _, c := range slices.SortedFunc(maps.Keys(counts), func(a, b color.Color) int { return cmp.Compare(counts[b], counts[a]) }) {
		r, g, b, _ := c.RGBA()
		if shade := [3]uint32{r >> 11, g >> 11, b >> 11}; !taken[shade] {
			palette, taken[shade] = append(palette, c), true
		}
	}
	small := image.NewPaletted(full.Bounds(), palette[:min(256, len(palette))])
	draw.Draw(small, small.Rect, full, image.Point{}, draw.Src)
	var file bytes.Buffer
	must(p.t, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, small))
	must(p.t, os.WriteFile(path, file.Bytes(), 0o644))
}
