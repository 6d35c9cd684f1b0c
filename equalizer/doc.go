// Package equalizer undoes multipath and estimates channels.
//
// A channel is a set of taps, one row-major slice of shape [taps][Rx][Tx], as
// package channel draws it:
//
//	y[r][n] = Σ taps[l][r][t]·x[t][n-l] + w[r][n],  w ~ CN(0, n0).
//
// Start with [FDE], the linear frequency-domain equalizer for blocks of any
// signal behind a cyclic prefix.
//
// For single-carrier QAM, a tree search comes far nearer the matched-filter
// bound: [TrainingQRM] between known guards, [CyclicQRM] behind a prefix, and
// [OverlapQRM] on a packet or stream with neither.
//
// For MIMO FSK, [FSKCanceller] improves on the FDE by cancelling echoes and
// deciding again, and [FSKSequence] by searching whole sequences of tones.
//
// [BlockEstimator] finds the taps from a known single-carrier block, and
// [BinEstimator] from pilots on any set of frequency bins, both by least
// squares or LMMSE. [OFDMEstimator] does so for a whole frame of MIMO OFDM, and
// follows a channel that changes in time.
//
// [Rake] receives direct-sequence signals, with maximal-ratio combining for one
// stream and MMSE for several.
package equalizer

import "github.com/baseband/baseband/internal/check"

const arg = check.Package("equalizer")
