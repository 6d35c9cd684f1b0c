package bound

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// gaussNodes and gaussWeights are the 16-point Gauss-Legendre rule on [0, 1].
var gaussNodes, gaussWeights = func() (x, w [16]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

func gaussPanel(f func(float64) float64, lo, hi float64) float64 {
	var sum float64
	for i, x := range gaussNodes {
		sum += gaussWeights[i] * f(lo+(hi-lo)*x)
	}
	return sum * (hi - lo)
}

// adaptiveIntegral integrates f from the first edge to the last. It halves the
// panel with the largest error until the errors sum to 1e-13 of the panels'
// sizes or it has done so splits times, and returns that sum as doubt.
func adaptiveIntegral(f func(float64) float64, edges []float64, splits int) (integral, doubt float64) {
	type panel struct{ lo, hi, left, right, doubt float64 }
	halve := func(lo, hi, whole float64) panel {
		left, right := gaussPanel(f, lo, (lo+hi)/2), gaussPanel(f, (lo+hi)/2, hi)
		return panel{lo, hi, left, right, math.Abs(left + right - whole)}
	}
	panels := make([]panel, len(edges)-1)
	for i := range panels {
		panels[i] = halve(edges[i], edges[i+1], gaussPanel(f, edges[i], edges[i+1]))
	}
	for ; ; splits-- {
		size, worst := 0.0, 0
		integral, doubt = 0, 0
		for i, p := range panels {
			integral, doubt, size = integral+p.left+p.right, doubt+p.doubt, size+math.Abs(p.left)+math.Abs(p.right)
			if p.doubt > panels[worst].doubt {
				worst = i
			}
		}
		if splits == 0 || !(doubt > 1e-13*size) {
			return integral, doubt
		}
		p := panels[worst]
		panels[worst] = halve(p.lo, (p.lo+p.hi)/2, p.left)
		panels = append(panels, halve((p.lo+p.hi)/2, p.hi, p.right))
	}
}

// logPeakIntegral returns ln ∫ exp(logF) for a smooth function with one peak
// between lo and 6, however narrow. logF may be -Inf above the peak.
func logPeakIntegral(logF func(float64) float64, lo float64) float64 {
	const hi = 6.0
	a, b := lo, hi
	for b-a > 1e-7 {
		if left, right := a+0.45*(b-a), a+0.55*(b-a); logF(left) >= logF(right) {
			b = right
		} else {
			a = left
		}
	}
	top := logF(a)
	if math.IsInf(top, -1) {
		return top
	}
	reach := func(step float64) float64 {
		for a+step > lo && a+step < hi && logF(a+step) > top-40 {
			step *= 1.5
		}
		return a + step
	}
	const steps = 600
	from, to := reach(-1e-5), reach(1e-5)
	var sum float64
	for i := range steps {
		sum += math.Exp(min(logF(from+(to-from)*float64(i)/steps)-top, 1))
	}
	return top + math.Log(sum*(to-from)/steps)
}
