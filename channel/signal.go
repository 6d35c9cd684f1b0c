package channel

import (
	"cmp"
	"slices"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/check"
)

// inPlaceSignal checks x and gives dst its shape. dst is then x itself, or apart
// from it.
func inPlaceSignal(dst, x [][]complex128) ([][]complex128, error) {
	n, err := arg.Signal("x", x, min(len(x), check.MaxAntennas))
	if err := cmp.Or(err, arg.Size("dst", len(x), n)); err != nil {
		return nil, err
	}
	if dst = buf.Rows(dst, len(x), n); slices.EqualFunc(dst, x, buf.Same) {
		x = nil
	}
	return dst, arg.SignalApart(dst, "x", x)
}
