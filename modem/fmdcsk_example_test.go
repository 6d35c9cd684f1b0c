package modem_test

import (
	"fmt"
	"log"

	"github.com/baseband/baseband/modem"
)

// Two substreams reach two antennas through gains that the receiver is never
// told.
func ExampleFMDCSK() {
	dcsk, err := modem.NewFMDCSK(modem.FMDCSKConfig{Streams: 2, Spread: 64})
	if err != nil {
		log.Fatal(err)
	}
	x, err := dcsk.Modulate(nil, []int{1, 0, 0, 1, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	y := make([][]complex128, 2)
	for _, v := range x {
		y[0], y[1] = append(y[0], -0.3*v), append(y[1], 0.8i*v)
	}
	fmt.Println(len(x), "samples")
	fmt.Println(dcsk.Demodulate(nil, y))
	// Output:
	// 192 samples
	// [1 0 0 1 1 1] <nil>
}

// The logistic map runs from 0 to 1, and its states come out scaled.
func ExampleChaos() {
	chaos, err := modem.NewChaos(modem.ChaosConfig{
		Map: func(x float64) float64 { return 4 * x * (1 - x) },
		Min: 0, Max: 1, Start: 0.1,
	})
	if err != nil {
		log.Fatal(err)
	}
	x, err := chaos.Next(nil, 4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", x)
	// Output: [-0.2800 0.8432 -0.4220 0.6439]
}

// An input of 1 turns the phase by a tenth of a cycle.
func ExampleFM() {
	fm, err := modem.NewFM(0.1)
	if err != nil {
		log.Fatal(err)
	}
	carrier, err := fm.Modulate(nil, []float64{1, 1, -1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", carrier)
	// Output: [(0.809+0.588i) (0.309+0.951i) (0.809+0.588i)]
}

func ExampleSpreader() {
	code, err := modem.PaddedMSequence(nil, 2)
	if err != nil {
		log.Fatal(err)
	}
	spreader, err := modem.NewSpreader(code)
	if err != nil {
		log.Fatal(err)
	}
	chips, err := spreader.Spread(nil, []complex128{1 + 2i})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(code, chips)
	fmt.Println(spreader.Despread(nil, chips))
	// Output:
	// [-1 -1 1 1] [(-0.5-1i) (-0.5-1i) (0.5+1i) (0.5+1i)]
	// [(1+2i)] <nil>
}

func ExampleWalsh() {
	for row := range 4 {
		fmt.Println(modem.Walsh(nil, 4, row))
	}
	// Output:
	// [1 1 1 1] <nil>
	// [1 -1 1 -1] <nil>
	// [1 1 -1 -1] <nil>
	// [1 -1 -1 1] <nil>
}

func ExampleMSequence() {
	fmt.Println(modem.MSequence(nil, 3))
	fmt.Println(modem.PaddedMSequence(nil, 3))
	// Output:
	// [-1 -1 -1 1 1 -1 1] <nil>
	// [-1 -1 -1 1 1 -1 1 1] <nil>
}
