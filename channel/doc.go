// Package channel models what happens between the antennas: noise, fading and
// multipath.
//
// Noise is circular complex Gaussian of variance n0, half of it in each part.
// Symbols have unit energy and each link from one antenna to another has unit
// mean power; [N0FromEsN0], [N0FromEbN0] and [N0FromSNR] give n0 on that
// footing.
//
// Start with [AddNoise], and with [Flat] for MIMO fading.
package channel

import "github.com/baseband/baseband/internal/check"

const arg = check.Package("channel")
