package equalizer_test

import (
	"fmt"
	"slices"

	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/modem"
)

func ExampleOverlapQRM() {
	receiver, err := equalizer.NewOverlapQRM(equalizer.QRMConfig{Constellation: modem.NewBPSK(), Size: 4, Pick: 2, Iterations: 1, K: 2})
	if err != nil {
		panic(err)
	}
	// +1, -1, -1, +1, +1, +1, -1 between silences, through two equal taps, with noise.
	y := []complex128{0.9, 0.2, -1.8, -0.1, 2.2, 1.7, 0.1, -1.2}
	fmt.Println(receiver.Detect(nil, []complex128{1, 1}, y, equalizer.Edges{}, 0.05))
	// Output: [0 1 1 0 0 0 1] <nil>
}

func ExampleOverlapQRM_Receive() {
	receiver, err := equalizer.NewOverlapQRM(equalizer.QRMConfig{Constellation: modem.NewBPSK(), Size: 4, Pick: 2, K: 2})
	if err != nil {
		panic(err)
	}
	if err := receiver.Start([]complex128{1, 1}, nil, 0.05); err != nil {
		panic(err)
	}
	for piece := range slices.Chunk([]complex128{0.9, 0.2, -1.8, -0.1, 2.2, 1.7, 0.1, -1.2}, 3) {
		fmt.Println(receiver.Receive(nil, piece))
	}
	fmt.Println(receiver.Flush(nil, nil))
	// Output:
	// [] <nil>
	// [0 1] <nil>
	// [1 0] <nil>
	// [0 0 1] <nil>
}

func ExampleTrainingQRM() {
	receiver, err := equalizer.NewTrainingQRM(equalizer.QRMConfig{Constellation: modem.NewBPSK(), Size: 3, K: 2, Training: []complex128{1}})
	if err != nil {
		panic(err)
	}
	// -1, +1, -1 between two training symbols.
	fmt.Println(receiver.Detect(nil, []complex128{1, 0.5}, []complex128{1, -0.4, 0.6, -0.5, 0.4}, 0.01))
	// Output: [1 0 1] <nil>
}

func ExampleCyclicQRM() {
	receiver, err := equalizer.NewCyclicQRM(equalizer.QRMConfig{Constellation: modem.NewBPSK(), Size: 3, K: 2, Prefix: 1})
	if err != nil {
		panic(err)
	}
	// -1, +1, -1, with the prefix removed.
	fmt.Println(receiver.Detect(nil, []complex128{1, 0.5}, []complex128{-1.4, 0.6, -0.5}, 0.01))
	// Output: [1 0 1] <nil>
}
