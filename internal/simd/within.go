package simd

import "math"

// Within reports whether |v| ≤ limit for every v in x. NaN is not within any
// limit.
func Within(x []float64, limit float64) bool {
	// Without the sign, floats are ordered as their bits are, with NaN last.
	bound := math.Float64bits(limit)
	switch {
	case tier == Go || len(x) < 8:
		return withinGo(x, bound)
	case tier == AVX2:
		return withinAVX2(&x[0], len(x), bound)
	}
	return withinAVX512(&x[0], len(x), bound)
}

func withinGo(x []float64, bound uint64) bool {
	var borrow uint64
	for _, v := range x {
		borrow |= bound - math.Float64bits(v)&math.MaxInt64
	}
	return int64(borrow) >= 0
}
