package berplot

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// palette stays distinct under colour blindness, and markers do so in grey.
// Their lengths differ, so that no two series of a figure get the same pair.
var (
	palette = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
		{86, 180, 233, 255}, {0, 0, 0, 255}, {120, 60, 160, 255}, {130, 130, 130, 255}, {140, 85, 35, 255},
	}
	markers = []marker{
		{24, 2.5, 0, false}, {4, 3.1, 45, false}, {3, 3.4, 90, false}, {4, 3.1, 0, false}, {3, 3.4, -90, false},
		{24, 2.5, 0, true}, {4, 3.1, 45, true}, {3, 3.4, 90, true}, {4, 3.1, 0, true}, {3, 3.4, -90, true},
		{3, 3.4, 0, false},
	}
)

// A marker is a regular polygon.
type marker struct {
	corners         int
	radius, degrees float64 // of the first corner
	hollow          bool
}

func (m marker) draw(c draw.Canvas, ink color.Color, at vg.Point) {
	var path vg.Path
	for i := range m.corners {
		sin, cos := math.Sincos(2 * math.Pi * (m.degrees/360 + float64(i)/float64(m.corners)))
		corner := at.Add(vg.Point{X: vg.Length(m.radius * cos), Y: vg.Length(m.radius * sin)})
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	c.SetColor(ink)
	if m.hollow {
		c.SetColor(color.White)
	}
	c.Fill(path)
	c.SetLineStyle(draw.LineStyle{Color: ink, Width: 0.8})
	c.Stroke(path)
}
