package bound_test

import (
	"fmt"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/modem"
)

func ExampleFading() {
	n0, _ := channel.N0FromEbN0(10, 4)
	rates, _ := bound.QAM(16, bound.NoFading(), n0)
	fmt.Printf("16-QAM in noise: BER %.4e\n", rates.BER)

	rayleigh, _ := bound.Rayleigh(1)
	rates, _ = bound.PSK(2, rayleigh, 0.1)
	fmt.Printf("BPSK in Rayleigh fading: BER %.6f\n", rates.BER)
	// Output:
	// 16-QAM in noise: BER 1.7542e-03
	// BPSK in Rayleigh fading: BER 0.023269
}

func ExampleMTMFSK() {
	const bits = 6
	design, _ := modem.NewSteiner(3, bits)
	m, _ := modem.NewMTMFSK(modem.MTMFSKConfig{Design: design, Bits: bits})
	fading, _ := channel.NewNakagami(channel.NakagamiConfig{Branches: 2, Tones: design.Tones()})
	union, _ := bound.NewMTMFSK(bound.MTMFSKConfig{Modem: m, Fading: fading})

	n0, _ := bound.RequiredN0(1e-6, union.SER)
	ebN0, _ := channel.SNRFromN0(n0*bits, 1)
	fmt.Printf("one error in a million symbols needs at most %.1f dB a branch\n", ebN0)
	// Output: one error in a million symbols needs at most 19.4 dB a branch
}
