package main

import (
	"fmt"
	"math"

	"github.com/baseband/baseband/examples/internal/cli"
)

// A tally is the real multiplications a symbol that Table I counts. They
// describe the paper's receiver, not this library's.
type tally struct{ qr, cancellation, rotation, metrics float64 }

func (t tally) total() float64 { return t.qr + t.cancellation + t.rotation + t.metrics }

// multiplications evaluates Table I as printed, for overlap or ts.
func (s setup) multiplications() tally {
	nc, x, passes := float64(s.block), float64(s.pick), float64(s.iterations+1)
	l, m, z := float64(s.taps), float64(s.survivors), float64(s.qam)
	t := tally{qr: (l*(4*l*l-3*l+1) + (2*l-1)*(nc-l)*(nc+3*l-1)) / packet}
	stages := min(x+l-1, nc) // (13)
	if s.receiver == "overlap" {
		t.cancellation = math.Sqrt(z) * l / packet
		t.rotation = 2*stages*(2*nc+2*l-stages-1)/x + 2*(2*stages+l)*(l-1)/x
	} else {
		x, stages, passes = nc, nc, 1
		t.rotation = 2 * (nc + 2*l - 1)
	}
	t.metrics = math.Sqrt(z)*l*(2*stages-l+1)/(2*packet) + (z+m*z*(stages-1))*2*passes/x
	return t
}

// cost returns the multiplications over those of the paper's baseline.
func (s setup) cost() float64 {
	return s.multiplications().total() / baseline("ts").multiplications().total()
}

// cheap is a setting that gives the paper's 0.95. It names only Nc.
var cheap = overlap(34, 16, 1)

// drawMultiplications writes Table I for the settings that the paper discusses.
func drawMultiplications(r *cli.Run) error {
	rows := [][]string{{"receiver", "Nc", "X", "I", "QR", "cancellation", "rotation", "path metrics", "total", "ratio"}}
	for _, s := range []setup{baseline("ts"), overlap(64, 8, 0), overlap(64, 32, 1), overlap(64, 48, 2), cheap} {
		t, row := s.multiplications(), []string{s.receiver, fmt.Sprint(s.block), "", ""}
		if s.receiver == "overlap" {
			row[2], row[3] = fmt.Sprint(s.pick), fmt.Sprint(s.iterations)
		}
		for _, count := range []float64{t.qr, t.cancellation, t.rotation, t.metrics, t.total()} {
			row = append(row, fmt.Sprintf("%.1f", count))
		}
		rows = append(rows, append(row, fmt.Sprintf("%.3f", s.cost())))
	}
	return r.Table("table1", "Real multiplications a symbol (16-QAM, L = 16, M = 4)", rows)
}
