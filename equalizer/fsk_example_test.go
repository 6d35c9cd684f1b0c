package equalizer_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/modem"
)

// sendFSKBlock sends one random block of 2×2 binary FSK over 16 paths.
func sendFSKBlock(n0 float64) (block equalizer.FSKBlock, sent []int, taps []complex128, y [][]complex128) {
	block = equalizer.FSKBlock{Tx: 2, Rx: 2, Symbols: 16, Prefix: 16, Modulation: modem.CPFSKConfig{Tones: 2, Index: 0.7, Samples: 8}}
	src := rand.NewPCG(1, 5)
	fsk, _ := modem.NewCPFSK(block.Modulation)
	profile, _ := channel.UniformProfile(16, 1)
	multipath, _ := channel.NewMultipath(channel.MultipathConfig{Tx: 2, Rx: 2, Profile: profile})

	sent, _ = modem.RandomLabels(nil, 32, 1, src)
	x := make([][]complex128, 2)
	for t := range x {
		fsk.Reset()
		samples, _ := fsk.Modulate(nil, sent[16*t:][:16])
		x[t], _ = modem.AddPrefix(nil, samples, 128, 16)
	}
	taps, _ = multipath.Draw(nil, 1, src)
	y, _ = multipath.Apply(nil, taps, x)
	for r := range y {
		y[r], _ = channel.AddNoise(y[r], y[r], n0, src)
		y[r], _ = modem.RemovePrefix(y[r], y[r], 128, 16)
	}
	return block, sent, taps, y
}

func ExampleFSKCanceller() {
	const n0 = 2 // 8 samples a bit at Eb/N0 = 6 dB
	block, sent, taps, y := sendFSKBlock(n0)
	canceller, _ := equalizer.NewFSKCanceller(equalizer.FSKCancellerConfig{Block: block, Iterations: 2})
	stages, _ := canceller.DetectIterations(nil, taps, y, n0)
	wrong := make([]int, len(stages))
	for i, got := range stages {
		_ = modem.CountBitErrors(wrong[i:i+1], sent, got)
	}
	fmt.Println("bit errors of the FDE and of each pass:", wrong)
	// Output: bit errors of the FDE and of each pass: [1 0 0]
}

func ExampleFSKSequence() {
	const n0 = 4 // 8 samples a bit at Eb/N0 = 3 dB
	block, sent, taps, y := sendFSKBlock(n0)
	receiver, _ := equalizer.NewFSKSequence(equalizer.FSKSequenceConfig{Block: block})
	got, _ := receiver.Detect(nil, taps, y, n0)
	wrong := []int{0}
	_ = modem.CountBitErrors(wrong, sent, got)
	fmt.Println(wrong[0], "errors in", len(sent), "bits")
	// Output: 0 errors in 32 bits
}
