package badinput

import (
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

var (
	ofdm = modem.OFDMConfig{Size: 8, Prefix: 2, Subcarriers: []int{6, 7, 1, 2}}
	// grid has 12 cells, of which 8 carry data.
	grid = modem.PilotGridConfig{OFDM: testkit.Must(modem.NewOFDM(ofdm)), Tx: 2, Symbols: 3, Spacing: 2, Period: 3}
)

func modemScripts() []script {
	constellation := func(s script) script {
		return s.then("Map", dst, labels(batch, 1)).then("Slice", dst, samples(batch)).
			then("LLR", dst, samples(batch), n0).then("ExactLLR", dst, samples(5), n0)
	}
	fft := func(size int) script {
		return do(modem.NewFFT, size).then("Forward", dst, samples(2*size)).then("Inverse", dst, samples(2*size))
	}
	logistic := modem.ChaosConfig{Map: func(x float64) float64 { return 4 * x * (1 - x) }, Max: 1, Start: 0.3}
	fsk := modem.FSKReceiverConfig{SampleRate: 8, Baud: 2, Tones: []float64{1, 3}}
	audio := fsk
	audio.Real = true

	alamouti := func(constructor any) script {
		return do(constructor, 2).then("Encode", dst, samples(4)).then("Combine", dst, samples(4*4), signal(2, 4))
	}

	return []script{
		do(modem.Pack, dst, []byte{0, 1, 1, 0, 1, 1}, 2),
		do(modem.Unpack, dst, labels(batch, 2), 2),
		do(modem.RandomLabels, dst, batch, 4, src),
		do(modem.CountBitErrors, output{make([]int, 3)}, labels(6, 2), labels(7, 2)[1:]),
		do(modem.CountSymbolErrors, output{make([]int, 3)}, labels(6, 2), labels(7, 2)[1:]),
		do(modem.AddPrefix, dst, samples(12), 4, 1),
		do(modem.RemovePrefix, dst, samples(15), 4, 1),
		do(modem.MSequence, dst, 3),
		do(modem.PaddedMSequence, dst, 3),
		do(modem.Walsh, dst, 8, 3),

		do(modem.NewBPSK),
		constellation(do(modem.NewQAM, 16)),
		constellation(do(modem.NewPSK, 8)),
		constellation(do(modem.NewConstellation, []complex128{-3, -1, 1i, 3}, []int{2, 0, 3, 1})),
		fft(32), fft(6), fft(17),

		do(modem.NewSpreader, []float64{1, -1, 1}).then("Spread", dst, samples(7)).then("Despread", dst, samples(21)),
		do(modem.NewChaos, logistic).then("Next", dst, 9).then("Restart", 0.2).then("Next", dst, 9),
		do(modem.NewFM, 0.5).then("Modulate", dst, reals(batch)),
		do(modem.NewFMDCSK, modem.FMDCSKConfig{Streams: 2, Spread: 16, Users: 2, User: 1, Chaos: modem.ChaosConfig{Start: 0.3}}).
			then("Restart", 0.2).then("Modulate", dst, labels(4, 1)).
			then("Demodulate", dst, signal(2, 32)).then("Energies", dst, signal(2, 32)),

		do(modem.NewCPFSK, modem.CPFSKConfig{Tones: 2, Index: 0.7, Samples: 4}).
			then("Modulate", dst, labels(5, 1)).then("Correlate", dst, samples(20)).then("Demodulate", dst, samples(20)).
			then("Spectrum", dst, reals(3)).then("BlockSpectrum", dst, 2),
		do(modem.NewFSKReceiver, fsk).then("Receive", dst, samples(24)).then("Flush", dst),
		do(modem.NewFSKReceiver, audio).then("ReceiveReal", dst, reals(24)).then("Flush", dst),

		do(modem.NewSteiner, 3, 2).then("Blocks"),
		do(modem.NewSteinerFromBlocks, [][]int{{0, 1}, {0, 2}, {1, 2}}).then("Blocks"),
		do(modem.NewMTMFSK, modem.MTMFSKConfig{Design: testkit.Must(modem.NewSteiner(3, 2)), Bits: 2, Samples: 8}).
			then("Map", dst, labels(3, 2)).then("Synthesize", dst, samples(21)).then("Modulate", dst, labels(3, 2)).
			then("Correlate", dst, samples(24)).then("Combine", dst, signal(2, 21)).then("Decode", dst, reals(21)).
			then("Demodulate", dst, signal(2, 24)),

		do(modem.CenteredSubcarriers, 8, 5),
		do(modem.Interleave, dst, signal(2, batch)),
		do(modem.NewOFDM, ofdm).then("Modulate", dst, samples(8)).then("Demodulate", dst, samples(20)),
		do(modem.NewOFDM, modem.OFDMConfig{Size: 4}).then("Modulate", dst, samples(8)).then("Demodulate", dst, samples(8)),
		do(modem.NewPilotGrid, grid).then("Insert", dst, samples(2*8)).then("Extract", dst, signal(2, 12)).
			then("Channels", dst, samples(3*8*2*2), 2),
		alamouti(modem.NewAlamoutiSpaceFrequency), alamouti(modem.NewAlamoutiSpaceTime),
		do(modem.NewSFBC, modem.SFBCConfig{Subcarriers: 4, Pairs: 2, Rotate: true}).then("Encode", dst, samples(8)),
		do(modem.NewSFBC, modem.SFBCConfig{Subcarriers: 4, Pairs: 2, Matrix: correlation()}).then("Encode", dst, samples(4)),
	}
}
