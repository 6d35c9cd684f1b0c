package berplot

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// fitAxis spans the values, except where lo or hi is not zero. With round, a
// fitted end moves out to the next labelled tick.
func fitAxis(axis *plot.Axis, scale Scale, values []float64, lo, hi float64, round bool) {
	if len(values) == 0 {
		values = []float64{0.1, 1}
	}
	least, most := slices.Min(values), slices.Max(values)
	axis.Padding = 0
	if scale == Log {
		if round {
			least, most = math.Pow(10, math.Floor(math.Log10(least))), math.Pow(10, math.Ceil(math.Log10(most)))
		}
		axis.Min, axis.Max = max(cmp.Or(lo, least), 1e-300), max(cmp.Or(hi, most), 1e-299)
		switch {
		case axis.Max > 1.001*axis.Min:
		case lo != 0:
			axis.Max = 10 * axis.Min
		default:
			axis.Min = axis.Max / 10
		}
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
		return
	}
	axis.Min, axis.Max = cmp.Or(lo, least), cmp.Or(hi, most)
	if pad := max(math.Abs(axis.Min), math.Abs(axis.Max), 1e-30); axis.Max-axis.Min < 1e-9*pad {
		axis.Min, axis.Max = min(axis.Min, axis.Max)-max(pad/10, 1), max(axis.Min, axis.Max)+max(pad/10, 1)
	} else if step := tickStep(axis.Min, axis.Max); round {
		axis.Min, axis.Max = cmp.Or(lo, step*math.Floor(least/step)), cmp.Or(hi, step*math.Ceil(most/step))
	}
	axis.Tick.Marker = plot.TickerFunc(linearTicks)
}

// tickStep is 1, 2 or 5 times a power of ten, for at most ten intervals.
func tickStep(lo, hi float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10((hi-lo)/10)))
	for _, m := range []float64{1, 2, 5} {
		if (hi-lo)/(m*unit) <= 10 {
			return m * unit
		}
	}
	return 10 * unit
}

func linearTicks(lo, hi float64) (ticks []plot.Tick) {
	step := tickStep(lo, hi)
	for i := math.Ceil(lo/step - 1e-9); i <= hi/step+1e-9; i++ {
		v := min(max(i*step, lo), hi)
		if i == 0 {
			v = 0
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 10, 64)})
	}
	return ticks
}

// logTicks labels the decades, or every few of very many; a short axis gets
// labels at 2 and 5 too.
func logTicks(lo, hi float64) (ticks []plot.Tick) {
	first, last := int(math.Floor(math.Log10(lo))), int(math.Ceil(math.Log10(hi)))
	every := 1 + (last-first)/14
	short := hi < 99*lo && lo >= 0.01 && hi <= 1e5
	for decade := first; decade <= last; decade++ {
		for m := 1; m <= 9 && (m == 1 || every == 1); m++ {
			v := float64(m) * math.Pow(10, float64(decade))
			if v < lo*(1-1e-9) || v > hi*(1+1e-9) {
				continue
			}
			tick := plot.Tick{Value: min(max(v, lo), hi)}
			switch {
			case short && (m == 1 || m == 2 || m == 5):
				tick.Label = strconv.FormatFloat(v, 'g', 6, 64)
			case m == 1 && decade%every == 0:
				tick.Label = "10" + superscript.Replace(strconv.Itoa(decade))
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

var superscript = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴",
	"5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")
