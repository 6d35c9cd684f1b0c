package typeset

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

func TestScriptsUseGlyphsThatTheFontHas(t *testing.T) {
	label := New(PowerOfTen(-10)+string(raised)+" N"+string(lowered)+" σ×≤±", 10)
	require.Equal(t, "−100123456789+−()", label.runs[1].text)
	require.Positive(t, label.runs[1].at.Y)
	require.Negative(t, label.runs[3].at.Y)
	for _, run := range label.runs {
		for _, r := range run.text {
			glyph, err := run.face.Face.GlyphIndex(nil, r)
			require.NoError(t, err)
			require.NotZero(t, glyph, "%c", r)
		}
	}
}

func TestOutlinesFillTheLabelsWidth(t *testing.T) {
	var canvas recorder.Canvas
	label := New("HAVσH", 10)
	label.Draw(Outlined{&canvas}, EndsAt, 100, 50)
	left, right, top := vg.Length(100), vg.Length(0), vg.Length(0)
	for _, part := range canvas.Actions[1].(*recorder.Fill).Path {
		left, right, top = min(left, part.Pos.X), max(right, part.Pos.X), max(top, part.Pos.Y)
	}
	require.InDeltaSlice(t, []float64{100 - label.Width.Points(), 100, 56.5}, []float64{left.Points(), right.Points(), top.Points()}, 0.5)
}
