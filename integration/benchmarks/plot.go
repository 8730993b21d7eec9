package main

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// plotGains draws how much faster than its baseline each index is, a row for each run.
func plotGains(file string, runs []comparison) error {
	p := plot.New()
	p.X.Label.Text = "Times faster than bidirectional search"
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	p.Legend.Top, p.Legend.Left = true, true
	p.Add(plotter.NewGrid())

	names := make([]string, len(runs))
	colours := []color.Color{color.RGBA{R: 213, G: 94, A: 255}, color.RGBA{G: 114, B: 178, A: 255}}
	for index := 1; index < len(runs[0].Results); index++ {
		var gains [2]plotter.XYs
		for i, run := range runs {
			row, base, r := len(runs)-1-i, run.Results[0], run.Results[index]
			names[row] = run.name
			gains[0] = append(gains[0], plotter.XY{X: base.TrueNs / r.TrueNs, Y: float64(row)})
			gains[1] = append(gains[1], plotter.XY{X: base.FalseNs / r.FalseNs, Y: float64(row)})
		}
		for kind, answer := range []string{"true", "false"} {
			dots, err := plotter.NewScatter(gains[kind])
			if err != nil {
				return err
			}
			shape := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.RingGlyph{}}[kind]
			dots.GlyphStyle = draw.GlyphStyle{Color: colours[(index-1)%len(colours)], Radius: 4, Shape: shape}
			p.Add(dots)
			p.Legend.Add(runs[0].Results[index].Index+", "+answer, dots)
		}
	}
	p.NominalY(names...)
	// Leave room for the legend above the first row.
	p.Y.Min, p.Y.Max = -0.5, float64(len(runs))+1.2
	p.X.Min, p.X.Max = p.X.Min/2, p.X.Max*2
	return p.Save(18*vg.Centimeter, 10*vg.Centimeter, file)
}
