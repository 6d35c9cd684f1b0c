package cli

import (
	"image/color"
	"io"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// drawTable sets rows as a PNG image, with a rule under the header.
func drawTable(w io.Writer, title string, rows [][]string) error {
	const margin, gap, line = vg.Length(12), vg.Length(14), vg.Length(15)
	style := text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, 11), Handler: plot.DefaultTextHandler}
	style.Font.Variant = "Sans"
	var columns []vg.Length
	for _, row := range rows {
		for j, cell := range row {
			if j == len(columns) {
				columns = append(columns, 0)
			}
			columns[j] = max(columns[j], style.Width(shorten(cell))+gap)
		}
	}
	var width vg.Length
	for _, c := range columns {
		width += c
	}
	width = max(width-gap, style.Width(title))
	height := vg.Length(len(rows)+2)*line + 2*margin

	image := vgimg.NewWith(vgimg.UseWH(width+2*margin, height), vgimg.UseDPI(150))
	canvas := draw.New(image)
	y := height - margin - line
	canvas.FillText(style, vg.Point{X: margin, Y: y}, title)
	y -= line / 2
	for i, row := range rows {
		y -= line
		x := margin
		for j, cell := range row {
			canvas.FillText(style, vg.Point{X: x, Y: y}, shorten(cell))
			x += columns[j]
		}
		if i == 0 {
			canvas.StrokeLine2(draw.LineStyle{Color: color.Black, Width: 0.5}, margin, y-2, margin+width, y-2)
			y -= 3
		}
	}
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

// shorten rounds a number with many digits, which the CSV file keeps.
func shorten(cell string) string {
	if v, err := strconv.ParseFloat(cell, 64); err == nil && len(cell) > 12 {
		return strconv.FormatFloat(v, 'g', 5, 64)
	}
	return cell
}
