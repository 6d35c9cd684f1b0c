package detector

import (
	"math"
	"math/bits"
)

// A fixedPair is the real and imaginary words of one register. They are held in
// 64 bits so that products and negation cannot overflow.
type fixedPair struct{ re, im int64 }

func (p fixedPair) conj() fixedPair { return fixedPair{p.re, -p.im} }

// A wideSum is a 128-bit accumulator.
type wideSum struct {
	hi int64
	lo uint64
}

func widen(v int64) wideSum { return wideSum{v >> 63, uint64(v)} }

func (s wideSum) plus(v int64) wideSum {
	lo, carry := bits.Add64(s.lo, uint64(v), 0)
	return wideSum{s.hi + v>>63 + int64(carry), lo}
}

// narrow returns s if it is small, and otherwise a value that is still beyond
// every word and has the same sign and low bits.
func (s wideSum) narrow() int64 {
	if v := int64(s.lo); s.hi == v>>61 {
		return v
	}
	return (s.hi>>63|1)<<61 + int64(uint32(s.lo))
}

// A fixedALU stores exact results in words.
type fixedALU struct {
	bits      int
	rounding  Rounding
	wrap      bool
	overflows int
}

// store returns the word for floor + remainder/divisor.
func (a *fixedALU) store(floor int64, remainder, divisor uint64) int64 {
	switch a.rounding {
	case RoundHalfUp: // the sign bit stands in for a branch that cannot be predicted
		floor += int64((divisor - 2*remainder - 1) >> 63)
	case RoundHalfEven:
		floor += int64((divisor - 2*remainder - uint64(floor&1)) >> 63)
	}
	spare := uint(64-a.bits) & 63
	word := floor << spare >> spare
	if word != floor {
		a.overflows++
		if !a.wrap {
			return (math.MaxInt64 ^ floor>>63) >> spare
		}
	}
	return word
}

// shift stores s/2ⁿ, for n from 0 to 62.
func (a *fixedALU) shift(s wideSum, n int) int64 {
	by := uint(n) & 63
	floor := wideSum{s.hi >> by, s.lo>>by | uint64(s.hi)<<1<<(63-by)}
	return a.store(floor.narrow(), s.lo&(1<<by-1), 1<<by)
}

// divide stores s/divisor. A divisor below 1 counts as 1.
func (a *fixedALU) divide(s wideSum, divisor int64) int64 {
	// For negative s, ⌊s/d⌋ is the complement of the quotient of its complement.
	d, sign := uint64(max(divisor, 1)), uint64(s.hi>>63)
	var high uint64
	rest := uint64(s.hi) ^ sign
	if rest >= d {
		high, rest = rest/d, rest%d
	}
	low, rest := bits.Div64(rest, s.lo^sign, d)
	return a.store(wideSum{int64(high ^ sign), low ^ sign}.narrow(), rest^sign+d&sign, d)
}

// ratio stores p·2ⁿ/divisor, for n from -31 to 31.
func (a *fixedALU) ratio(p fixedPair, n int, divisor int64) fixedPair {
	up, divisor := max(n, 0), max(divisor, 1)<<max(-n, 0)
	return fixedPair{a.divide(widen(p.re<<up), divisor), a.divide(widen(p.im<<up), divisor)}
}

// quantise stores v with the given number of fraction bits. Every step is exact.
func (a *fixedALU) quantise(v float64, fraction int) int64 {
	v *= float64(int64(1) << fraction)
	if math.Abs(v) >= 1<<40 {
		v = math.Copysign(1<<40, v) + math.Mod(v, 1<<32)
	}
	// Of the bits below the last, rounding needs the first and whether any
	// other is set.
	halves := math.Floor(2 * v)
	remainder := 2 * uint64(int64(halves)&1)
	if halves != 2*v {
		remainder++
	}
	return a.store(int64(halves)>>1, remainder, 4)
}

func (a *fixedALU) load(dst []fixedPair, x []complex128, fraction int) {
	for i, v := range x {
		dst[i] = fixedPair{a.quantise(real(v), fraction), a.quantise(imag(v), fraction)}
	}
}

// A pairSum is a complex accumulator.
type pairSum struct{ re, im wideSum }

func startSum(p fixedPair, by int64) pairSum { return pairSum{widen(p.re * by), widen(p.im * by)} }

// plus returns s + u·v.
func (s pairSum) plus(u, v fixedPair) pairSum {
	return pairSum{s.re.plus(u.re * v.re).plus(-u.im * v.im), s.im.plus(u.re * v.im).plus(u.im * v.re)}
}

// fixedFormats holds the fraction bits of each register; see [FixedSIC].
type fixedFormats struct{ h, y, r, l, q, f, z int }

func newFixedFormats(l link, wordBits int, peak, n0 float64) fixedFormats {
	fraction := func(reach float64, more int) int {
		mantissa, integer := math.Frexp(reach)
		if mantissa == 0.5 {
			integer--
		}
		return max(wordBits-1-max(integer, 0)-more, 0)
	}
	more := max(wordBits-20, 0) / 4
	tx, rx, n0 := float64(l.tx), float64(l.rx), min(n0, 1024)
	f := fixedFormats{
		h: fraction(4, more),
		y: fraction(3.5*math.Sqrt(tx+n0), more),
		r: fraction(rx+float64(6*math.Sqrt(rx))+6+n0, more), // the conversion forbids a fused multiply-add
		l: fraction(8, more),
		z: fraction(max(8, 4*peak), more),
	}
	n0 = max(n0, math.Ldexp(1, -f.r))
	f.q, f.f = fraction(1/n0, 0), fraction(max(8, 0.5/math.Sqrt(n0)), 0)
	return f
}
