package testkit

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
)

// Matrix is textbook linear algebra for tests, sharing no code with the
// library.
type Matrix [][]complex128

// Reshape returns matrix i of a row-major batch, as a copy.
func Reshape(batch []complex128, i, rows, cols int) Matrix {
	return slices.Collect(slices.Chunk(slices.Clone(batch[i*rows*cols:][:rows*cols]), cols))
}

// Fill returns the matrix with the given entries.
func Fill(rows, cols int, entry func(i, j int) complex128) Matrix {
	m := make(Matrix, rows)
	for i := range m {
		for j := range cols {
			m[i] = append(m[i], entry(i, j))
		}
	}
	return m
}

// Identity returns v·I.
func Identity(n int, v complex128) Matrix {
	m := Fill(n, n, func(int, int) complex128 { return 0 })
	for i := range m {
		m[i][i] = v
	}
	return m
}

// Flat returns the entries in row-major order.
func (m Matrix) Flat() []complex128 { return slices.Concat(m...) }

// H returns the conjugate transpose.
func (m Matrix) H() Matrix {
	return Fill(len(m[0]), len(m), func(i, j int) complex128 { return cmplx.Conj(m[j][i]) })
}

// Mul returns m·b.
func (m Matrix) Mul(b Matrix) Matrix {
	return Fill(len(m), len(b[0]), func(i, j int) (sum complex128) {
		for k := range b {
			sum += m[i][k] * b[k][j]
		}
		return sum
	})
}

// Apply returns m·x.
func (m Matrix) Apply(x []complex128) []complex128 { return m.Mul(Reshape(x, 0, len(x), 1)).Flat() }

// Columns returns the given columns.
func (m Matrix) Columns(order []int) Matrix {
	return Fill(len(m), len(order), func(i, j int) complex128 { return m[i][order[j]] })
}

// Gram returns mᴴm + load·I.
func (m Matrix) Gram(load float64) Matrix {
	g := m.H().Mul(m)
	for i := range g {
		g[i][i] += complex(load, 0)
	}
	return g
}

// Inverse is Gauss-Jordan elimination with partial pivoting.
func (m Matrix) Inverse() Matrix {
	n := len(m)
	a := Identity(n, 1)
	for i := range a {
		a[i] = slices.Concat(m[i], a[i])
	}
	for k := range n {
		for i := k + 1; i < n; i++ {
			if cmplx.Abs(a[i][k]) > cmplx.Abs(a[k][k]) {
				a[i], a[k] = a[k], a[i]
			}
		}
		for i := range a {
			if factor := a[i][k] / a[k][k]; i != k {
				for j := range a[i] {
					a[i][j] -= factor * a[k][j]
				}
			}
		}
	}
	return Fill(n, n, func(i, j int) complex128 { return a[i][n+j] / a[i][i] })
}

// VBLAST returns the detection order with a fresh inverse at each stage. The
// last place is detected first.
func (m Matrix) VBLAST(load float64) []int {
	order := make([]int, len(m[0]))
	for i := range order {
		order[i] = i
	}
	for n := len(order); n > 1; n-- {
		q, best := m.Columns(order[:n]).Gram(load).Inverse(), 0
		for i := range n {
			if real(q[i][i]) <= real(q[best][best]) {
				best = i
			}
		}
		stream := order[best]
		copy(order[best:], order[best+1:n])
		order[n-1] = stream
	}
	return order
}

// Pinch brings the last column of about a third of the matrices in a batch
// within gap of their first.
func Pinch(r *rand.Rand, batch []complex128, rows, cols int, gap float64) {
	for matrix := range slices.Chunk(batch, rows*cols) {
		if cols > 1 && r.IntN(3) == 0 {
			for row := range slices.Chunk(matrix, cols) {
				row[cols-1] = row[0] + complex(gap, 0)*row[cols-1]
			}
		}
	}
}
