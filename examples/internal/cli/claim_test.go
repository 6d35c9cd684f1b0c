package cli_test

import (
	"fmt"
	"math"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

func ExampleBelow() {
	low, middle, high := sim.Estimate{Low: 0.1, High: 0.2}, sim.Estimate{Low: 0.15, High: 0.3}, sim.Estimate{Low: 0.25, High: 0.4}
	fmt.Println(cli.Below(low, high))
	fmt.Println(cli.All(cli.Below(low, high), cli.Below(low, middle)))
	fmt.Println(cli.All(cli.Below(high, low), cli.Below(low, middle)))
	// Output:
	// holds
	// too few errors to tell
	// does not hold
}

func ExampleGain() {
	curve := func(shift float64) sim.Curve {
		return sim.Curve{Estimates: []sim.Estimate{{Point: shift, Rate: 1e-2}, {Point: shift + 4, Rate: 1e-4, StdErr: 1e-5}}}
	}
	gain := cli.Gain(curve(10), curve(15), 1e-3)
	fmt.Println(gain.DB())
	fmt.Println(gain.Between(4, math.Inf(1)))
	fmt.Println(gain.Between(5, 6))
	fmt.Println(gain.Between(6, 7))
	fmt.Println(cli.Gain(curve(10), curve(15), 1e-6).DB())
	// Output:
	// 5.00 ± 0.12 dB
	// holds
	// too few errors to tell
	// does not hold
	// not reached
}
