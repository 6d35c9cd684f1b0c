package berplot

import (
	"cmp"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A page is a plot with its legend to the right, where it hides no curve.
type page struct {
	plot          *plot.Plot
	legend        plot.Legend
	legendWidth   vg.Length
	width, height vg.Length
}

const margin vg.Length = 8

func (f Figure) layOut() *page {
	p := &page{plot: plot.New(), legend: plot.NewLegend()}
	p.plot.Title.Text, p.plot.X.Label.Text, p.plot.Y.Label.Text = f.Title, f.XLabel, f.YLabel
	p.plot.Title.Padding = margin
	p.legend.Top, p.legend.Left = true, true
	p.legend.TextStyle.Font.Size, p.legend.ThumbnailWidth, p.legend.Padding = 10, 28, 3

	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{220}, color.Gray{220}
	p.plot.Add(grid)

	var xs, ys []float64
	for i, s := range f.Series {
		t := newTrace(s, cmp.Or(s.Color, i+1)-1, f.XScale, f.YScale)
		p.plot.Add(t)
		if s.Label != "" {
			p.legend.Add(s.Label, t)
		}
		for _, pt := range t.points {
			xs, ys = append(xs, pt.x), append(ys, pt.y)
		}
	}
	fitAxis(&p.plot.X, f.XScale, xs, 0, 0, false)
	fitAxis(&p.plot.Y, f.YScale, ys, f.YMin, f.YMax, true)

	size := p.legend.Rectangle(draw.Canvas{}).Size()
	p.legendWidth = min(size.X, 6*vg.Inch) + margin
	p.width = 5.6*vg.Inch + p.legendWidth
	p.height = min(max(4.4*vg.Inch, size.Y+6*margin), 16*vg.Inch)
	return p
}

func (p *page) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	left := draw.Crop(c, margin, -margin-p.legendWidth, margin, -margin)
	p.plot.Draw(left)
	area := p.plot.DataCanvas(left)
	p.legend.Draw(draw.Crop(c, p.width-p.legendWidth+margin/2, 0, 0, area.Max.Y-c.Max.Y))
}
