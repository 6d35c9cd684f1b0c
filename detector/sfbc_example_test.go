package detector_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/modem"
)

func ExampleMessage() {
	// Two antennas hear one symbol, of which something is known beforehand.
	heard, _ := detector.Observe(nil, 1, 2, []complex128{1, 1i}, []complex128{0.9, 1.2i}, 0.5)
	prior, _ := detector.FromMoments(nil, 1, []complex128{0}, []complex128{1})
	posterior, _ := detector.EqualityNode(nil, heard, prior)
	mean, variance, _ := posterior.Moments(nil, nil)
	fmt.Printf("mean %.2f, variance %.2f\n", real(mean[0]), real(variance[0]))
	// Output: mean 0.84, variance 0.20
}

func ExampleLinearNode() {
	// The sum and the difference of two symbols are heard one after the other.
	node, _ := detector.NewLinearNode(mat.NewCDense(2, 2, []complex128{1, 1, 1, -1}))
	heard, _ := detector.Observe(nil, 1, 1, []complex128{1}, []complex128{4, 2}, 0.1)
	symbols, _ := node.Backward(nil, heard)
	mean, _, _ := symbols.Moments(nil, nil)
	fmt.Printf("%.1f %.1f\n", real(mean[0]), real(mean[1]))
	// Output: 3.0 1.0
}

func ExampleRule() {
	rule, _ := detector.NewRule(detector.RuleConfig{Constellation: modem.NewBPSK()})
	// Both means are positive, but the errors are so alike that the signs differ.
	m, _ := detector.FromMoments(nil, 2, []complex128{1.7, 0.1}, []complex128{1, 0.9, 0.9, 1})
	fmt.Println(rule.Decide(nil, m))
	// Output: [0 1] <nil>
}

func ExampleSFBC() {
	qpsk, _ := modem.NewQAM(4)
	code, _ := modem.NewSFBC(modem.SFBCConfig{Subcarriers: 4, Pairs: 2})
	symbols, _ := qpsk.Map(nil, []int{3, 0, 2, 1})
	x, _ := code.Encode(nil, symbols)

	// One receive antenna, with a 1×2 channel on each subcarrier.
	h := []complex128{1, 0.5i, 0.9, 0.6i, 0.7, 0.8i, 0.4, 1i}
	y := make([]complex128, 4)
	for k := range y {
		y[k] = h[2*k]*x[0][k] + h[2*k+1]*x[1][k]
	}

	receiver, _ := detector.NewSFBC(detector.SFBCConfig{Code: code, Rx: 1, Constellation: qpsk, K: 5})
	fmt.Println(receiver.Detect(nil, h, y, 0.01))
	// Output: [3 0 2 1] <nil>
}

func ExampleSFBCLoop() {
	qpsk, _ := modem.NewQAM(4)
	code, _ := modem.NewSFBC(modem.SFBCConfig{Subcarriers: 4, Pairs: 2})
	symbols, _ := qpsk.Map(nil, []int{3, 0, 2, 1})
	x, _ := code.Encode(nil, symbols)

	// Each transmit antenna reaches one receive antenna, on all subcarriers.
	y, _ := modem.Interleave(nil, x)
	receiver, _ := detector.NewSFBCLoop(detector.SFBCConfig{Code: code, Rx: 2, Constellation: qpsk, Iterations: 3})
	fmt.Println(receiver.Detect(nil, []complex128{1, 0, 0, 1}, y, 0.01))
	// Output: [3 0 2 1] <nil>
}
