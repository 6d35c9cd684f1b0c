package badinput

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func equalizerScripts() []script {
	taps := samples(2 * 2 * 2) // two taps, two antennas at each end
	fde := func(criterion equalizer.Criterion, spectrum ...float64) script {
		return do(equalizer.NewFDE, equalizer.FDEConfig{Tx: 2, Rx: 2, Size: 4, Prefix: 1, Criterion: criterion, Spectrum: spectrum}).
			then("Equalize", dst, taps, signal(2, 8), n0)
	}
	rake := func(combining equalizer.Combining) script {
		spreader := testkit.Must(modem.NewSpreader([]float64{1, -1, 1}))
		return do(equalizer.NewRake, equalizer.RakeConfig{Tx: 2, Rx: 2, Spreader: spreader, Len: 2, Delays: []int{0, 1}, Combining: combining}).
			then("Combine", dst, taps, samples(3*2*2), n0)
	}
	bins := func(prior equalizer.TapPrior) script {
		return do(equalizer.NewBinEstimator, equalizer.BinEstimatorConfig{
			Tx: 1, Rx: 2, Size: 8, Bins: []int{0, 2, 4, 6}, Pilots: signal(1, 4), Wanted: []int{1, 2}, Prior: prior,
		}).then("MeanSquaredError", n0)
	}
	frame := func(method equalizer.Estimation) script {
		return do(equalizer.NewOFDMEstimator, equalizer.OFDMEstimatorConfig{
			Grid: testkit.Must(modem.NewPilotGrid(grid)), Rx: 2, Prior: equalizer.TapPrior{Len: 2}, Doppler: 1e-4, Method: method,
		}).then("Response", dst, signal(2, 12), n0).then("MeanSquaredError", n0)
	}
	fsk := equalizer.FSKBlock{Tx: 2, Rx: 2, Modulation: modem.CPFSKConfig{Tones: 2, Index: 0.7, Samples: 2}, Symbols: 2, Prefix: 1}
	qrm := equalizer.QRMConfig{Constellation: qpsk, Size: 4, K: 2, MMSE: true, Pick: 2, Iterations: 1, Training: samples(2), Prefix: 2}

	return []script{
		fde(equalizer.UnbiasedMMSE, 1, 2, 0.5, 0.5), fde(equalizer.ZeroForcing),
		rake(equalizer.MaximalRatio).then("Despread", dst, signal(2, 10)), rake(equalizer.FingerMMSE), rake(equalizer.JointMMSE),

		bins(equalizer.TapPrior{Powers: []float64{1, 0, 0.5}}).then("Taps", dst, signal(2, 4), n0),
		bins(equalizer.TapPrior{Covariance: correlation()}).then("Response", dst, signal(2, 4), n0),
		do(equalizer.NewBlockEstimator, equalizer.BlockEstimatorConfig{
			Tx: 2, Rx: 2, Pilots: signal(2, 8), Size: 4, Prefix: 1, Prior: equalizer.TapPrior{Len: 2},
		}).then("Taps", dst, signal(2, 8), n0).then("MeanSquaredError", n0),
		frame(equalizer.LMMSE), frame(equalizer.LeastSquares),

		do(equalizer.NewFSKCanceller, equalizer.FSKCancellerConfig{Block: fsk, Iterations: 2}).
			then("Detect", dst, taps, signal(2, 4), n0).then("DetectIterations", dst, taps, signal(2, 4), n0),
		do(equalizer.NewFSKSequence, equalizer.FSKSequenceConfig{Block: fsk, K: 3, Iterations: 2}).
			then("Detect", dst, taps, signal(2, 4), n0),

		do(equalizer.NewCyclicQRM, qrm).then("Detect", dst, samples(3), samples(8), n0),
		do(equalizer.NewTrainingQRM, qrm).then("Detect", dst, samples(3), samples(14), n0),
		do(equalizer.NewOverlapQRM, qrm).then("Samples", 8, 3).
			then("Detect", dst, samples(3), samples(11), equalizer.Edges{Before: samples(2), After: samples(2)}, n0),
		do(equalizer.NewOverlapQRM, qrm).then("Start", samples(3), samples(2), n0).
			then("Receive", dst, samples(14)).then("Flush", dst, samples(2)),
	}
}

// The modem alone would accept this signal, and build a large table for it.
func TestFSKReceiverRefusesBeforeItsModemIsBuilt(t *testing.T) {
	block := equalizer.FSKBlock{Tx: 1, Rx: 1, Modulation: modem.CPFSKConfig{Tones: 2, Index: 0.7, Samples: 1 << 20}, Symbols: 1}
	got, fault := new(runner).play(do(equalizer.NewFSKSequence, equalizer.FSKSequenceConfig{Block: block}), "long symbols")
	require.NoError(t, fault)
	require.ErrorContains(t, got[0].err, "Samples·Tones²")
}
