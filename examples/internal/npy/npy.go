// Package npy reads complex matrices that NumPy saved. It is written here
// because the available reader panics on a damaged header and lacks format
// version 3.
package npy

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
)

// Stack is a row-major batch of matrices.
type Stack struct {
	Data       []complex128
	Rows, Cols int
}

// Count returns the number of matrices.
func (s Stack) Count() int { return len(s.Data) / (s.Rows * s.Cols) }

// Load reads a file.
func Load(path string) (Stack, error) {
	f, err := os.Open(path)
	if err != nil {
		return Stack{}, err
	}
	s, err := Read(f)
	if err = errors.Join(err, f.Close()); err != nil {
		return Stack{}, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// Read reads an array of complex64 or complex128, in either byte order and in C
// or Fortran order. Its last two axes are rows and columns, and any before them
// count matrices.
func Read(from io.Reader) (Stack, error) {
	r := bufio.NewReader(from)
	h, err := readHeader(r)
	if err != nil {
		return Stack{}, err
	}
	s := Stack{Rows: h.shape[len(h.shape)-2], Cols: h.shape[len(h.shape)-1]}
	raw := make([]byte, 2*h.width)
	for i := range h.values { // Data grows with what is there, not with what is claimed
		if _, err := io.ReadFull(r, raw); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return Stack{}, fmt.Errorf("the file is cut short: it holds %d of its %d values", i, h.values)
		} else if err != nil {
			return Stack{}, err
		}
		s.Data = append(s.Data, complex(h.float(raw), h.float(raw[h.width:])))
	}
	if _, err := r.ReadByte(); err == nil {
		return Stack{}, fmt.Errorf("the file is too long: extra bytes follow its %d values", h.values)
	}
	if h.fortran {
		s.Data = fromFortran(s.Data, h.shape)
	}
	for i, v := range s.Data {
		if cmplx.IsNaN(v) || cmplx.IsInf(v) {
			return Stack{}, fmt.Errorf("matrix %d holds %v in row %d, column %d, want finite values",
				i/(s.Rows*s.Cols), v, i/s.Cols%s.Rows, i%s.Cols)
		}
	}
	return s, nil
}

func (h header) float(raw []byte) float64 {
	if h.width == 4 {
		return float64(math.Float32frombits(h.order.Uint32(raw)))
	}
	return math.Float64frombits(h.order.Uint64(raw))
}

// fromFortran reorders data in which the first axis runs fastest.
func fromFortran(data []complex128, shape []int) []complex128 {
	ordered := make([]complex128, len(data))
	for from, v := range data {
		to := 0
		for _, n := range shape {
			to, from = to*n+from%n, from/n
		}
		ordered[to] = v
	}
	return ordered
}
