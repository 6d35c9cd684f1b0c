// Package simd holds the vector kernels.
//
// Each kernel NAME has a wrapper that checks its bounds and picks a tier, a Go
// twin NAMEGo, and the routines NAMEAVX2 and NAMEAVX512, which the module in
// gen writes from one source. A build for another processor, or with the
// purego tag, has the twins alone. GODEBUG=cpu.avx512f=off selects AVX2.
package simd

//go:generate go run -C gen . ..

// Tier is a set of instructions.
type Tier int

// The tiers, slowest first.
const (
	Go Tier = iota
	AVX2
	AVX512
)

// String returns the tier's name.
func (t Tier) String() string { return [...]string{"go", "avx2", "avx512"}[t] }

var tier = Best()

// Current returns the tier in use.
func Current() Tier { return tier }

// Use switches to tier t, or to the best one if the processor lacks t, and
// returns the former tier. It is for tests, and nothing else may be running.
func Use(t Tier) Tier {
	former := tier
	tier = min(t, Best())
	return former
}
