package reduce

import (
	"math"
	"math/cmplx"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/dense"
	"github.com/baseband/baseband/internal/simd"
)

// stable is the workspace of factorStably.
type stable struct {
	qr      dense.Householder
	tall, q []complex128
	order   []int
}

// factorStably is factor without the Gram matrix, which squares the condition
// number: it takes the QR factors of H above √load·I. Deflating R⁻¹R⁻ᴴ is the
// same as sorting the QR factorisation of R⁻ᴴ.
func (t *triangle) factorStably(h []complex128, load float64, ordered bool) bool {
	const smallest = 1e-90 // keeps the entries of R⁻¹R⁻ᴴ finite
	n, rx, s := t.n, t.rx, &t.stable
	s.tall, s.q, s.order = buf.Resize(s.tall, (rx+n)*n), buf.Resize(s.q, (rx+n)*n), buf.Resize(s.order, n)
	factor := func() bool {
		clear(s.tall)
		for j, stream := range t.order {
			for i := range rx {
				s.tall[i*n+j] = h[i*n+stream]
			}
			s.tall[(rx+j)*n+j] = complex(math.Sqrt(load), 0)
		}
		s.qr.QR(s.q, t.r, s.order, s.tall, rx+n, n, false)
		for i := range n {
			t.inverse[i] = 1 / real(t.r[i*n+i])
		}
		t.invert()
		return dense.FullRank(t.r, rx+n, n) && simd.Within(buf.Floats(t.w), 1/smallest)
	}

	for j := range n {
		t.order[j] = j
	}
	if !factor() {
		return false
	}
	if ordered {
		// The columns go in reversed, so that the last of equals comes first.
		for i := range n {
			for j := range n {
				s.tall[j*n+n-1-i] = cmplx.Conj(t.w[i*n+j])
			}
		}
		s.qr.QR(s.q, t.r, s.order, s.tall[:n*n], n, n, true)
		for stage, column := range s.order {
			t.order[n-1-stage] = n - 1 - column
		}
		if !factor() {
			return false
		}
	}
	dense.Adjoint(t.rows, s.q, rx, n)
	t.whitened = true
	return true
}
