package bound

import "cmp"

// FMDCSK returns the exact error rate of modem.FMDCSK on a channel of one tap,
// with one branch for each antenna. streams is the number of substreams of all
// users, a power of two, and spread is the samples in a symbol, a multiple of
// 2·streams. A label is one bit of unit energy, so BER equals SER and Eb/N0 at
// one antenna is 1/n0.
//
// The detector sums K = branches·spread/(2·streams) squared samples for each
// Walsh function, so the rate is that of binary [NoncoherentFSK] with the noise
// of K branches, whatever the carrier. K may be up to 2²⁰.
func FMDCSK(streams, spread int, fading *Fading, n0 float64) (Rates, error) {
	const limit = 1 << 20
	if err := cmp.Or(
		arg.PowerOfTwo("streams", streams, 1, limit/2), arg.Range("spread", spread, 2, limit), fading.made(), arg.N0(n0),
	); err != nil {
		return Rates{}, err
	}
	if spread%(2*streams) != 0 {
		return Rates{}, arg.Errorf("spread is %d, want a multiple of %d to fit %d substreams", spread, 2*streams, streams)
	}
	segment := spread / (2 * streams)
	if segment > limit/fading.branches {
		return Rates{}, arg.Errorf("%d branches have segments of %d samples, want up to %d samples in all", fading.branches, segment, limit)
	}
	collected := *fading
	collected.branches *= segment
	return orthogonalRates(2, collected.pairwise(n0)), nil
}
