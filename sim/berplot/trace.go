package berplot

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// palette stays distinct under colour blindness; markers do so in grey.
var (
	palette = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
		{86, 180, 233, 255}, {0, 0, 0, 255}, {120, 60, 160, 255}, {130, 130, 130, 255}, {140, 85, 35, 255},
	}
	markers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{},
		draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
)

// A trace draws one series, and its sample in the legend.
type trace struct {
	points []point
	style  Style
	line   draw.LineStyle
	marker draw.GlyphStyle
}

type point struct{ x, y, low, high float64 }

func newTrace(s Series, index int, xScale, yScale Scale) *trace {
	ink := palette[index%len(palette)]
	t := &trace{
		style:  s.Style,
		line:   draw.LineStyle{Color: ink, Width: 1.1},
		marker: draw.GlyphStyle{Color: ink, Radius: 2.6, Shape: markers[index%len(markers)]},
	}
	if s.Style == Dashed || s.Style == DashedMarkers {
		t.line.Dashes = []vg.Length{4, 2.5}
	}
	for i, x := range s.X {
		pt := point{x, s.Y[i], s.Y[i], s.Y[i]}
		if len(s.Low) > 0 {
			pt.low, pt.high = s.Low[i], s.High[i]
		}
		if (xScale != Log || pt.x > 0) && (yScale != Log || pt.y > 0) {
			t.points = append(t.points, pt)
		}
	}
	return t
}

func (t *trace) hasMarkers() bool { return t.style != Line && t.style != Dashed }

// Plot implements plot.Plotter.
func (t *trace) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	bar := draw.LineStyle{Color: t.line.Color, Width: 0.6}
	var path []vg.Point
	for _, pt := range t.points {
		path = append(path, vg.Point{X: toX(max(pt.x, p.X.Min)), Y: min(max(toY(pt.y), -1e5), 1e5)})
	}
	if t.style != Markers {
		c.StrokeLines(t.line, c.ClipLinesY(path)...)
	}
	for i, pt := range t.points {
		if pt.y < p.Y.Min || pt.y > p.Y.Max {
			continue
		}
		if x := path[i].X; pt.high > pt.low {
			inside := func(y float64) vg.Length { return toY(min(max(y, p.Y.Min), p.Y.Max)) }
			c.StrokeLine2(bar, x, inside(pt.low), x, inside(pt.high))
			for _, end := range []float64{pt.low, pt.high} {
				if end >= p.Y.Min && end <= p.Y.Max {
					c.StrokeLine2(bar, x-2, toY(end), x+2, toY(end))
				}
			}
		}
		if t.hasMarkers() {
			c.DrawGlyphNoClip(t.marker, path[i])
		}
	}
}

// Thumbnail implements plot.Thumbnailer.
func (t *trace) Thumbnail(c *draw.Canvas) {
	if y := c.Center().Y; t.style != Markers {
		c.StrokeLine2(t.line, c.Min.X, y, c.Max.X, y)
	}
	if t.hasMarkers() {
		c.DrawGlyphNoClip(t.marker, c.Center())
	}
}
