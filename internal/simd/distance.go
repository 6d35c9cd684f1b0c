package simd

import "math"

// DistanceBlock divides the number of columns that LeastDistances takes.
const DistanceBlock = 16

// LeastDistances finds the squared distance between every row point and every
// column point, and keeps the least of each row and of each column. The
// coordinates of row point i are rows[i·dims:], and coordinate d of column
// point j is cols[d·len(colLeast)+j].
func LeastDistances(rowLeast, colLeast, rows, cols []float64, dims int) {
	rows, cols = rows[:len(rowLeast)*dims], cols[:len(colLeast)*dims]
	for j := range colLeast {
		colLeast[j] = math.Inf(1)
	}
	switch {
	case tier == Go || len(colLeast)%DistanceBlock != 0:
		leastDistancesGo(rowLeast, colLeast, rows, cols, dims)
	case tier == AVX2:
		leastDistancesAVX2(&rowLeast[0], &colLeast[0], &rows[0], &cols[0], len(rowLeast), len(colLeast), dims)
	default:
		leastDistancesAVX512(&rowLeast[0], &colLeast[0], &rows[0], &cols[0], len(rowLeast), len(colLeast), dims)
	}
}

func leastDistancesGo(rowLeast, colLeast, rows, cols []float64, dims int) {
	for i := range rowLeast {
		least := math.Inf(1)
		for j := range colLeast {
			var sum float64
			for d, v := range rows[i*dims:][:dims] {
				v -= cols[d*len(colLeast)+j]
				sum += v * v
			}
			least, colLeast[j] = min(least, sum), min(colLeast[j], sum)
		}
		rowLeast[i] = least
	}
}
