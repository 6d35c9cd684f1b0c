package berplot

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTickLabels(t *testing.T) {
	for want, a := range map[string]axis{
		"10⁻³ 10⁻² 10⁻¹ 10⁰":      fitAxis(Log, []float64{1e-3, 0.2}, 0, 0, true),
		"10⁻⁵ 2×10⁻⁵ 5×10⁻⁵ 10⁻⁴": fitAxis(Log, []float64{3e-5}, 0, 0, true),
		"2 5 10 20 50":                  fitAxis(Log, []float64{2, 64}, 0, 0, false),
		"−10 −5 0 5 10 15 20":           fitAxis(Linear, []float64{-10, 22}, 0, 0, false),
		"0.1 0.2 0.3 0.4 0.5 0.6 0.7":   fitAxis(Linear, []float64{0.13, 0.7}, 0, 0, true),
		"0 2×10⁶ 4×10⁶ 6×10⁶ 8×10⁶ 10⁷": fitAxis(Linear, []float64{0, 1.1e7}, 0, 0, false),
		"10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³ 10⁻² 10⁻¹": fitAxis(Log, []float64{1e-30, 0.1}, 1e-6, 0, true),
	} {
		var texts []string
		for _, tick := range a.ticks {
			texts = append(texts, tick.text)
		}
		assert.Equal(t, want, strings.Join(strings.Fields(strings.Join(texts, " ")), " "))
	}
}
