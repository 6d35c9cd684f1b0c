// Package berplot draws error-rate curves as they appear in papers: a
// logarithmic axis, markers with 95% intervals for measurements, plain lines
// for theory, and a legend beside the plot. It writes PNG, SVG and PDF.
//
// Fill a [Figure] with series from [Measured] and [Theory], and call
// [Figure.Save].
package berplot

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/baseband/baseband/internal/check"
)

const arg = check.Package("berplot")

// Figure is one plot. Goroutines may draw it at the same time.
type Figure struct {
	Title, XLabel, YLabel string

	// XScale is linear and YScale logarithmic by default.
	XScale, YScale Scale

	// YMin and YMax limit the vertical axis. Zero fits it to the data.
	YMin, YMax float64

	// Series are drawn, and listed in the legend, in order: 1 to 64 of them.
	Series []Series
}

// Scale is the spacing of an axis. A logarithmic axis leaves out points at or
// below zero, such as a rate with no errors.
type Scale int

// The scales. Zero is the default of the axis.
const (
	Linear Scale = iota + 1
	Log
)

// Format is a kind of image file.
type Format int

// The formats.
const (
	PNG Format = iota
	SVG
	PDF
)

// Save writes the figure to a file, in the format that its extension names.
func (f Figure) Save(path string) error {
	format, ok := map[string]Format{".png": PNG, ".svg": SVG, ".pdf": PDF}[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return arg.Errorf("path is %q, want a name ending in .png, .svg or .pdf", path)
	}
	var image bytes.Buffer
	if err := f.Write(&image, format); err != nil {
		return err
	}
	if err := os.WriteFile(path, image.Bytes(), 0o666); err != nil {
		return arg.Errorf("%w", err)
	}
	return nil
}

// Write draws the figure to w.
func (f Figure) Write(w io.Writer, format Format) error {
	if w == nil {
		return arg.Errorf("w is nil, want a writer")
	}
	if err := cmp.Or(arg.Range("format", int(format), int(PNG), int(PDF)), f.validate()); err != nil {
		return err
	}
	f.XScale, f.YScale = cmp.Or(f.XScale, Linear), cmp.Or(f.YScale, Log)
	page := f.layOut()

	var canvas vg.CanvasWriterTo
	switch format {
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(page.width, page.height), vgimg.UseDPI(150))}
	case SVG:
		canvas = vgsvg.New(page.width, page.height)
	case PDF:
		canvas = vgpdf.New(page.width, page.height)
	}
	page.draw(draw.New(canvas))
	if _, err := canvas.WriteTo(w); err != nil {
		return arg.Errorf("%w", err)
	}
	return nil
}

func (f Figure) validate() error {
	lowest := -check.MaxValue
	if f.YScale != Linear {
		lowest = 0
	}
	if err := cmp.Or(
		arg.Range("the number of Series", len(f.Series), 1, 64),
		arg.Range("XScale", int(f.XScale), 0, int(Log)),
		arg.Range("YScale", int(f.YScale), 0, int(Log)),
		arg.Float("YMin", f.YMin, lowest, check.MaxValue),
		arg.Float("YMax", f.YMax, lowest, check.MaxValue),
	); err != nil {
		return err
	}
	if f.YMin != 0 && f.YMax != 0 && f.YMax <= f.YMin {
		return arg.Errorf("YMax is %g, want more than YMin, %g", f.YMax, f.YMin)
	}
	for i, s := range f.Series {
		if err := s.validate(i); err != nil {
			return err
		}
	}
	return nil
}
