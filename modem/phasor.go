package modem

import (
	"math"
	"math/cmplx"
)

// A fixedPhase is an angle in 2⁻⁶⁴ of a turn, so that sums wrap without rounding.
type fixedPhase uint64

// phaseOfTurns takes up to 2⁵¹ turns either way.
func phaseOfTurns(turns float64) fixedPhase {
	// Adding and taking away 1.5·2⁵² rounds to a whole number of turns.
	turns -= float64(turns+0x1.8p52) - 0x1.8p52
	return fixedPhase(int64(turns*0x1p63)) << 1
}

// split returns the nearest of 256 phasors, and the angle left over in radians.
func (p fixedPhase) split() (coarse complex128, rest float64) {
	i := (p + 1<<55) >> 56
	return coarsePhasors[i], float64(int64(p-i<<56)) * (2 * math.Pi * 0x1p-64)
}

// finePhasor is exp(ia) by its Taylor series, exact to rounding for |a| ≤ π/256.
func finePhasor(a float64) complex128 {
	s := a * a
	return complex(1+s*(-1./2+s*(1./24-s*(1./720))), a*(1+s*(-1./6+s*(1./120))))
}

// phasorOfTurns returns exp(2πi·turns).
func phasorOfTurns(turns float64) complex128 {
	coarse, rest := phaseOfTurns(turns).split()
	return coarse * finePhasor(rest)
}

var coarsePhasors = func() (table [256]complex128) {
	for i := range table {
		table[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(table)))
	}
	return table
}()
