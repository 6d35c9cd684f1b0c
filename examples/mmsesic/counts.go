package main

// Complex multiplications for n antennas at each end. A product with a real
// factor or a real result counts half, reciprocals are left out, and Hermitian
// symmetry is used throughout.

func gram(streams, antennas float64) float64 { return streams * streams * antennas / 2 }

// ldl is the bordering of steps 2 to 6.
func ldl(n float64) float64 { return (n*n*n - n) / 6 }

// inverse is the substitutions of steps 7 to 9.
func inverse(n float64) float64 { return n * (n - 1) * (2*n - 1) / 6 }

// reportPerChannel follows the report's steps, but permutes the Gram matrix in
// place of forming it again, and skips the deflation to one stream.
func reportPerChannel(n float64) float64 {
	deflations, nulling := ldl(n)-1, n*n*n/2
	return gram(n, n) + ldl(n) + inverse(n) + deflations + ldl(n) + nulling
}

// thriftyPerChannel inverts afresh for each stream, from one Gram matrix.
func thriftyPerChannel(n float64) float64 {
	total := gram(n, n)
	for m := n; m >= 1; m-- {
		total += ldl(m) + inverse(m) + (m-0.5)*n
	}
	return total
}

// textbookPerChannel forms each stage's Gram matrix afresh as well.
func textbookPerChannel(n float64) float64 {
	total := thriftyPerChannel(n)
	for m := n - 1; m >= 1; m-- {
		total += gram(m, n)
	}
	return total
}

// reportPerVector cancels after filtering, and textbookPerVector before.
func reportPerVector(n float64) float64   { return n*n + n*(n-1)/2 }
func textbookPerVector(n float64) float64 { return n*n + n*(n-1) }
