package modem

import (
	"cmp"
	"math/bits"

	"github.com/baseband/baseband/internal/buf"
)

// maxChips bounds the length of a spreading code and of an FM-DCSK symbol.
const maxChips = 1 << 20

// Walsh returns one row of the Sylvester-Hadamard matrix of the given order, a
// power of two up to 2²⁰. Rows count from 0, and chip i is -1 if row and i
// share an odd number of set bits, and +1 if not. Rows are orthogonal.
func Walsh(dst []float64, order, row int) ([]float64, error) {
	if err := cmp.Or(arg.PowerOfTwo("order", order, 1, maxChips), arg.Range("row", row, 0, order-1)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, order)
	for i := range dst {
		dst[i] = float64(1 - 2*(bits.OnesCount(uint(row&i))&1))
	}
	return dst, nil
}

// primitivePolynomials holds one for each degree; bit i is the coefficient of xⁱ.
var primitivePolynomials = [...]uint32{
	2: 0x7, 0xb, 0x13, 0x25, 0x43, 0x83, 0x11d, 0x211, 0x409, 0x805, 0x1053,
	0x201b, 0x402b, 0x8003, 0x1002d, 0x20009, 0x40027, 0x80027, 0x100009,
}

// MSequence returns the 2^degree - 1 chips of a maximal-length sequence of
// degree 2 to 20. Its cyclic autocorrelation is -1 at every lag but zero.
//
// The shift register starts with all ones and follows the least primitive
// polynomial of the degree: x⁷ + x + 1, say, for a[k+7] = a[k+1] xor a[k]. Bit 0
// is sent as +1 and bit 1 as -1.
func MSequence(dst []float64, degree int) ([]float64, error) {
	return mSequence(dst, degree, 0)
}

// PaddedMSequence is [MSequence] with one more chip of +1 at the end, which
// makes the length a power of two and the sum zero. It gives up the flat
// autocorrelation.
func PaddedMSequence(dst []float64, degree int) ([]float64, error) {
	return mSequence(dst, degree, 1)
}

func mSequence(dst []float64, degree, pad int) ([]float64, error) {
	if err := arg.Range("degree", degree, 2, len(primitivePolynomials)-1); err != nil {
		return nil, err
	}
	period := 1<<degree - 1
	dst = buf.Resize(dst, period+pad)
	dst[len(dst)-1] = 1
	register := uint32(period)
	for k := range period {
		dst[k] = 1 - 2*float64(register&1)
		feedback := uint32(bits.OnesCount32(register&primitivePolynomials[degree]) & 1)
		register = register>>1 | feedback<<(degree-1)
	}
	return dst, nil
}
