package cli

import (
	"image/color"
	"io"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/baseband/baseband/internal/typeset"
)

// A column is flush right unless it holds words.
type column struct {
	width vg.Length
	words bool
}

// drawTable sets rows as a PNG image, with rules around the header and at the
// foot.
func drawTable(w io.Writer, title string, rows [][]string) error {
	const margin, gap, line, size vg.Length = 10, 16, 15, 11
	var columns []column
	cells := make([][]typeset.Label, len(rows))
	for i, row := range rows {
		for j, text := range row {
			if j == len(columns) {
				columns = append(columns, column{})
			}
			cell := typeset.New(shorten(text), size)
			_, err := strconv.ParseFloat(text, 64)
			columns[j] = column{max(columns[j].width, cell.Width), columns[j].words || i > 0 && text != "" && err != nil}
			cells[i] = append(cells[i], cell)
		}
	}
	heading, width := typeset.New(title, size+1), -gap
	for _, c := range columns {
		width += c.width + gap
	}
	height := vg.Length(len(rows)+1)*line + 2*margin + 12

	image := vgimg.NewWith(vgimg.UseWH(max(width, heading.Width)+2*margin, height), vgimg.UseDPI(150))
	canvas := draw.New(image)
	y := height - margin - size
	heading.Draw(canvas, typeset.StartsAt, margin, y)
	rule := func(weight vg.Length) {
		y -= 6
		canvas.StrokeLine2(draw.LineStyle{Color: color.Black, Width: weight}, margin, y, margin+width, y)
		y += 2
	}
	rule(1)
	for i, row := range cells {
		y -= line
		x := margin
		for j, cell := range row {
			if columns[j].words {
				cell.Draw(canvas, typeset.StartsAt, x, y)
			} else {
				cell.Draw(canvas, typeset.EndsAt, x+columns[j].width, y)
			}
			x += columns[j].width + gap
		}
		if i == 0 {
			rule(0.5)
		}
	}
	rule(1)
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

// shorten rounds a fraction with many digits, which the CSV file keeps.
func shorten(cell string) string {
	if _, err := strconv.ParseInt(cell, 10, 64); err == nil {
		return cell
	}
	if v, err := strconv.ParseFloat(cell, 64); err == nil && len(cell) > 12 {
		return strconv.FormatFloat(v, 'g', 5, 64)
	}
	return cell
}
