// Package typeset sets lines of text for figures and tables, alike in PNG, SVG
// and PDF.
package typeset

import (
	"image/color"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Label is one line of text. Raised and lowered characters are set as small
// plain ones, since the font has only some of them.
type Label struct {
	runs  []textRun
	Width vg.Length
}

type textRun struct {
	text string
	face font.Face
	at   vg.Point
}

var (
	plainScript = []rune("0123456789+−()")
	raised      = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾")
	lowered     = []rune("₀₁₂₃₄₅₆₇₈₉₊₋₍₎")
)

// New sets text at a size.
func New(text string, size vg.Length) Label {
	var l Label
	for _, r := range text {
		scale, rise := vg.Length(1), vg.Length(0)
		if i := slices.Index(raised, r); i >= 0 {
			r, scale, rise = plainScript[i], 0.72, 0.4*size
		} else if i := slices.Index(lowered, r); i >= 0 {
			r, scale, rise = plainScript[i], 0.72, -0.15*size
		} else if r < ' ' {
			r = ' '
		}
		if n := len(l.runs); n == 0 || l.runs[n-1].at.Y != rise {
			l.runs = append(l.runs, textRun{face: font.DefaultCache.Lookup(plot.DefaultFont, scale*size), at: vg.Point{Y: rise}})
		}
		l.runs[len(l.runs)-1].text += string(r)
	}
	for i := range l.runs {
		run := &l.runs[i]
		l.Width += run.face.Width(run.text)
		run.text = strings.TrimLeft(run.text, " ") // SVG drops leading spaces
		run.at.X = l.Width - run.face.Width(run.text)
	}
	return l
}

// PowerOfTen returns text such as 10⁻³.
func PowerOfTen(exponent int) string {
	return "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return raised[r-'0']
	}, strconv.Itoa(exponent))
}

// Where a label lies relative to the x that it is drawn at.
const (
	StartsAt  = 0
	CentredAt = 0.5
	EndsAt    = 1
)

// Draw sets the label on the baseline y.
func (l Label) Draw(c vg.Canvas, align, x, y vg.Length) {
	c.SetColor(color.Black)
	for _, run := range l.runs {
		c.FillString(run.face, run.at.Add(vg.Point{X: x - align*l.Width, Y: y}), run.text)
	}
}

// Outlined draws text as shapes. gonum's PDF canvas garbles all but ASCII, and
// a file without fonts looks the same in every viewer.
type Outlined struct{ vg.Canvas }

// FillString implements vg.Canvas.
func (c Outlined) FillString(face font.Face, at vg.Point, text string) {
	const em = 2048
	scale := face.Font.Size / em / 64
	var (
		buffer   sfnt.Buffer
		path     vg.Path
		pen      vg.Point
		previous sfnt.GlyphIndex
	)
	for _, r := range text {
		// A glyph that cannot be read is left blank.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		kern, _ := face.Face.Kern(&buffer, previous, glyph, fixed.I(em), 0)
		advance, _ := face.Face.GlyphAdvance(&buffer, glyph, fixed.I(em), 0)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		at.X += vg.Length(kern) * scale
		for _, s := range segments {
			var p [3]vg.Point
			for i, a := range s.Args {
				p[i] = vg.Point{X: at.X + vg.Length(a.X)*scale, Y: at.Y - vg.Length(a.Y)*scale}
			}
			switch from := pen; s.Op {
			case sfnt.SegmentOpMoveTo:
				pen = p[0]
				path.Move(pen)
			case sfnt.SegmentOpLineTo:
				pen = p[0]
				path.Line(pen)
			case sfnt.SegmentOpQuadTo: // PDF has only cubics
				pen = p[1]
				path.CubeTo(from.Add(p[0].Scale(2)).Scale(1.0/3), pen.Add(p[0].Scale(2)).Scale(1.0/3), pen)
			case sfnt.SegmentOpCubeTo:
				pen = p[2]
				path.CubeTo(p[0], p[1], pen)
			}
		}
		at.X += vg.Length(advance) * scale
		previous = glyph
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}
