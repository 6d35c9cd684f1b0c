package main

import (
	"math"

	"github.com/baseband/baseband/internal/simd/boxmuller"
)

func init() {
	groups["gaussian"] = []kernel{{
		"gaussian", "(table *float64, dst, x *complex128, n int, sigma float64, radiusKey, angleKey uint64)", gaussian,
	}}
}

// A bundle is several vectors that go through the same steps side by side,
// which keeps the processor busy along one long chain of dependent results.
type bundle []vec

func (b bundle) each(f func(i int, v vec) vec) bundle {
	out := make(bundle, len(b))
	for i, v := range b {
		out[i] = f(i, v)
	}
	return out
}

// gaussian follows simd.gaussianGo step by step. n is a multiple of 32.
func gaussian(a *asm) {
	a.table = a.param("table")
	dst, x, n := a.param("dst"), a.param("x"), a.param("n")
	count := a.width / 2 // vectors in a bundle
	samples := count * a.width

	// Lanes hold the samples in the order that unpacking makes consecutive.
	steps := func(i int) mem {
		lanes := make([]uint64, a.width)
		for j := range lanes {
			lanes[j] = uint64(1+i*a.width+j/2+j%2*a.width/2) * boxmuller.Gamma
		}
		return a.words(lanes...)
	}
	draw := func(key vec) bundle {
		z := make(bundle, count).each(func(i int, _ vec) vec { return a.addInt(key, steps(i)) })
		a.VPADDQ(a.words(uint64(samples)*boxmuller.Gamma), key, key)
		z = z.each(func(_ int, v vec) vec { return a.mulInt(a.xor(v, a.shiftRight(v, 30)), boxmuller.Mix1) })
		z = z.each(func(_ int, v vec) vec { return a.mulInt(a.xor(v, a.shiftRight(v, 27)), boxmuller.Mix2) })
		return z.each(func(_ int, v vec) vec { return a.xor(v, a.shiftRight(v, 31)) })
	}
	unitToTwo := func(v vec) vec { return a.or(a.shiftRight(v, 12), a.words(boxmuller.One)) }

	radiusKey, angleKey, sigma := a.spread("radiusKey"), a.spread("angleKey"), a.spread("sigma")
	a.repeat(n, samples, func() {
		u := draw(radiusKey).each(func(_ int, v vec) vec { return a.sub(a.load(a.float(2)), unitToTwo(v)) })
		radius := negativeLog(a, u).each(func(_ int, v vec) vec { return a.mul(a.sqrt(v), sigma) })

		bits := draw(angleKey)
		radius = radius.each(func(i int, v vec) vec { return a.xor(v, a.shiftLeft(bits[i], 63)) })
		angle := bits.each(func(_ int, v vec) vec { return a.sub(unitToTwo(v), a.float(1.5)) })
		square := angle.each(func(_ int, v vec) vec { return a.mul(v, v) })
		sin := horner(a, boxmuller.Sine[:], square).each(func(i int, v vec) vec { return a.mul(v, angle[i]) })
		cos := horner(a, boxmuller.Cosine[:], square)

		for i, r := range radius {
			c, s := cos[i], sin[i]
			re, im := a.mul(a.sub(c, s), a.add(c, s)), a.mul(a.add(c, c), s)
			sums := bundle{a.zero(), a.zero()}
			a.unlessZero(x, func() {
				a.VMOVUPD(at(x, 0), sums[0])
				a.VMOVUPD(at(x, a.bytes()), sums[1])
				a.ADDQ(imm(2*a.bytes()), x)
			})
			for half, unpack := range []func(...op){a.VUNPCKLPD, a.VUNPCKHPD} {
				a.addProduct(sums[half], a.binary(unpack, r, r), a.binary(unpack, re, im))
				a.store(at(dst, (2*i+half)*a.bytes()), sums[half])
			}
		}
		a.ADDQ(imm(16*samples), dst)
	})
}

func negativeLog(a *asm, u bundle) bundle {
	shifted := u.each(func(_ int, v vec) vec { return a.addInt(v, a.words(boxmuller.One-boxmuller.SqrtHalf)) })
	t := shifted.each(func(_ int, v vec) vec {
		m := a.addInt(a.and(v, a.words(boxmuller.Mantissa)), a.words(boxmuller.SqrtHalf))
		one := a.load(a.float(1))
		return a.div(a.sub(one, m), a.add(one, m))
	})
	square := t.each(func(_ int, v vec) vec { return a.mul(v, v) })
	return horner(a, boxmuller.Atanh[:], square).each(func(i int, v vec) vec {
		// An integer in the mantissa of 2⁵² becomes a float by subtraction.
		e := a.sub(a.or(a.shiftRight(shifted[i], 52), a.float(1<<52)), a.float(1<<52+1023))
		sum := a.mul(v, t[i])
		a.subProduct(sum, e, a.float(math.Ln2))
		return sum
	})
}

func horner(a *asm, coefficients []float64, x bundle) bundle {
	sum := x.each(func(int, vec) vec { return a.load(a.float(coefficients[0])) })
	for _, c := range coefficients[1:] {
		for i := range sum {
			a.VFMADD213PD(a.float(c), x[i], sum[i])
		}
	}
	return sum
}
