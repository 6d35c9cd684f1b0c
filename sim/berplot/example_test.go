package berplot_test

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

// A measured curve beside its theory. figure.Save("bpsk.pdf") would write a
// file.
func ExampleFigure() {
	measured := sim.Curve{Name: "Simulated", Estimates: []sim.Estimate{ // from sim.Run
		{Point: 0, Rate: 0.075, Low: 0.069, High: 0.081},
		{Point: 6, Rate: 0.0024, Low: 0.0022, High: 0.0027},
	}}
	var snr, exact []float64
	for db := 0.0; db <= 8; db += 0.5 {
		snr, exact = append(snr, db), append(exact, math.Erfc(math.Pow(10, db/20))/2)
	}
	figure := berplot.Figure{
		XLabel: "Eb/N₀ (dB)", YLabel: "Bit error rate",
		Series: []berplot.Series{berplot.Measured(measured), berplot.Theory("Theory", snr, exact)},
	}

	var svg bytes.Buffer
	if err := figure.Write(&svg, berplot.SVG); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), ">Simulated<"))
	// Output: true
}
