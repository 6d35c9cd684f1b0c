package simd

import "math"

// WhitenBlock divides the widths that Whiten takes.
const WhitenBlock = 4

// Whiten is Cholesky's method for one matrix, a row at a time. The first rows
// rows of stack hold [H Y] in their first dense columns, H having
// n = len(inverse) of those. Below them it writes n rows of [R R⁻ᴴHᴴY], where
// RᴴR = HᴴH + load·I, and R⁻ᴴ after that if withInverse. On and below R's diagonal
// it leaves rubbish; inverse gets the reciprocals of the diagonal. Above the
// diagonal of R⁻ᴴ the stack must hold zeros, and they stay.
//
// It fails at a pivot that keeps no more than tolerance of its Gram entry.
func Whiten(stack []complex128, inverse []float64, rows, dense, stride int, withInverse bool, load, tolerance float64) bool {
	n, inverseAt := len(inverse), 0
	if withInverse {
		inverseAt = dense
	}
	stack = stack[:(rows+n)*stride]
	if dense%WhitenBlock != 0 || stride%WhitenBlock != 0 || n > dense || dense > stride || inverseAt+n > stride || rows < 1 {
		panic("simd: bad shape for Whiten")
	}
	switch tier {
	case AVX512:
		return whitenAVX512(&stack[0], &inverse[0], rows, n, dense, inverseAt, stride, load, tolerance)
	case AVX2:
		return whitenAVX2(&stack[0], &inverse[0], rows, n, dense, inverseAt, stride, load, tolerance)
	}
	return whitenGo(stack, inverse, rows, dense, inverseAt, stride, load, tolerance)
}

func whitenGo(stack []complex128, inverse []float64, rows, dense, inverseAt, stride int, load, tolerance float64) bool {
	// pair returns Σ conj(stack[k,i])·stack[k,j] over a range of rows, for j and
	// j+1.
	pair := func(i, j, from, to int) (a, b complex128) {
		for at := from * stride; at < to*stride; at += stride {
			c := complex(real(stack[at+i]), -imag(stack[at+i]))
			a, b = a+c*stack[at+j], b+c*stack[at+j+1]
		}
		return a, b
	}
	for i := range inverse {
		row, by := stack[(rows+i)*stride:][:stride], 0.0
		scaled := func(v complex128) complex128 { return complex(real(v)*by, imag(v)*by) }
		for j := i &^ 1; j < dense; j += 2 {
			a, b := pair(i, j, 0, rows)
			c, d := pair(i, j, rows, rows+i)
			if j <= i {
				whole, taken := real(a)+load, real(c)
				if j < i {
					whole, taken = real(b)+load, real(d)
				}
				if !(whole-taken > tolerance*whole+SmallestPivot) {
					return false
				}
				by = 1 / math.Sqrt(whole-taken)
			}
			row[j], row[j+1] = scaled(a-c), scaled(b-d)
		}
		if inverse[i] = by; inverseAt > 0 {
			for j := 0; j <= i; j += 2 {
				c, d := pair(i, inverseAt+j, rows+j, rows+i)
				row[inverseAt+j], row[inverseAt+j+1] = scaled(-c), scaled(-d)
			}
			row[inverseAt+i] = complex(by, 0)
		}
	}
	return true
}
