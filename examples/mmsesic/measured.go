package main

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/examples/internal/npy"
)

// measured is the channels of a file. Trial t uses matrix t modulo their count.
type measured struct {
	npy.Stack
	digest string // ties saved state to these values
}

func loadMeasured(path string) (*measured, error) {
	const most = 1 << 24 // one round of them is a batch of trials
	stack, err := npy.Load(path)
	if err != nil {
		return nil, err
	}
	if stack.Count() > most {
		return nil, fmt.Errorf("%s is too large: it has %d matrices, want at most %d", path, stack.Count(), most)
	}
	hash := sha256.New()
	if err := binary.Write(hash, binary.LittleEndian, stack.Data); err != nil {
		return nil, err
	}
	return &measured{stack, fmt.Sprintf("%.8x", hash.Sum(nil))}, nil
}

// take returns the matrices of n trials from number first.
func (m *measured) take(dst []complex128, first int64, n int) []complex128 {
	size := m.Rows * m.Cols
	dst = dst[:0]
	for from := m.Data[int(first%int64(m.Count()))*size:]; len(dst) < n*size; from = m.Data {
		dst = append(dst, from[:min(len(from), n*size-len(dst))]...)
	}
	return dst
}

// blame names the file's matrix if a detector found one singular in the trials
// from number first.
func (m *measured) blame(err error, first int64) error {
	if singular, ok := errors.AsType[decomp.SingularError](err); ok && m != nil {
		singular.Index = int((first + int64(singular.Index)) % int64(m.Count()))
		return fmt.Errorf("-channels: %w", singular)
	}
	return err
}
