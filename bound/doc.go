// Package bound gives exact error rates, and bounds on those that have no
// exact form.
//
// Like every block, a bound takes the variance n0 of the complex noise for
// symbols of unit energy, never an SNR; package channel converts.
package bound

import "github.com/baseband/baseband/internal/check"

const arg = check.Package("bound")
