package modem

import (
	"cmp"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/check"
)

// AddPrefix returns the blocks of size samples in x, each behind a copy of its
// last prefix samples, 0 to size. A channel of at most prefix+1 taps then acts
// on each block as a circular convolution.
func AddPrefix(dst, x []complex128, size, prefix int) ([]complex128, error) {
	if err := checkPrefixedBlock(size, prefix); err != nil {
		return nil, err
	}
	blocks := len(x) / size
	if err := cmp.Or(arg.Multiple("x", len(x), size), arg.Size("dst", blocks, prefix+size), arg.Samples("x", x)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, blocks*(prefix+size))
	if err := arg.Apart(dst, "x", x); err != nil {
		return nil, err
	}
	for i := range blocks {
		out, block := dst[i*(prefix+size):], x[i*size:][:size]
		copy(out, block[size-prefix:])
		copy(out[prefix:], block)
	}
	return dst, nil
}

// RemovePrefix returns the last size samples of each block of prefix+size in
// y, which must hold whole blocks. dst may be y.
func RemovePrefix(dst, y []complex128, size, prefix int) ([]complex128, error) {
	if err := checkPrefixedBlock(size, prefix); err != nil {
		return nil, err
	}
	if err := cmp.Or(arg.Multiple("y", len(y), prefix+size), arg.Samples("y", y)); err != nil {
		return nil, err
	}
	blocks := len(y) / (prefix + size)
	dst = buf.Resize(dst, blocks*size)
	if !buf.Same(dst, y[:len(dst)]) {
		if err := arg.InPlace(dst, "y", y); err != nil {
			return nil, err
		}
	}
	for i := range blocks {
		copy(dst[i*size:][:size], y[i*(prefix+size)+prefix:])
	}
	return dst, nil
}

func checkPrefixedBlock(size, prefix int) error {
	return cmp.Or(arg.Range("size", size, 1, check.MaxLen), arg.Range("prefix", prefix, 0, size))
}
