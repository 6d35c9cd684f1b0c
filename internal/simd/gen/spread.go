package main

import "github.com/mmcloughlin/avo/reg"

func init() {
	groups["spread"] = []kernel{
		{"walshStage", "(dst, x *complex128, pairs, n int)", walshStage},
		{"walshPairEnergy", "(energy *float64, x *complex128, pairs, n int)", walshPairEnergy},
		{"correlate", "(dst, x, code *complex128, n int)", correlate},
	}
}

// eachRunPair runs body for each of pairs pairs of runs of n samples, with x
// at the first run. body takes n as its count and moves x over the first run.
func eachRunPair(a *asm, x gpr, body func(count, run gpr)) {
	pairs, n := a.param("pairs"), a.param("n")
	run := a.clone(n)
	a.SHLQ(u8(4), run)
	a.repeat(pairs, 1, func() {
		body(a.clone(n), run)
		a.ADDQ(run, x)
	})
}

// sumOfSamples adds up the complex samples in v.
func sumOfSamples(a *asm, v vec) reg.Register {
	high := a.vec()
	if a.wide() {
		a.VEXTRACTF64X4(u8(1), v, high.AsY())
		a.VADDPD(high.AsY(), v.AsY(), v.AsY())
		a.VEXTRACTF64X2(u8(1), v.AsY(), high.AsX())
	} else {
		a.VEXTRACTF128(u8(1), v, high.AsX())
	}
	sum := a.XMM()
	a.VADDPD(high.AsX(), v.AsX(), sum)
	return sum
}

// sumAndDifference loads a vector, or one sample, from x and from run bytes
// further on.
func sumAndDifference(a *asm, register func() vec, x, run gpr) (sum, difference vec) {
	first, sum, difference := register(), register(), register()
	second := mem{Base: x, Index: run, Scale: 1}
	a.VMOVUPD(at(x, 0), first)
	a.VADDPD(second, first, sum)
	a.VSUBPD(second, first, difference)
	return sum, difference
}

func walshStage(a *asm) {
	dst, x := a.param("dst"), a.param("x")
	eachRunPair(a, x, func(count, run gpr) {
		loop := func(register func() vec, samples int) {
			a.repeat(count, samples, func() {
				sum, difference := sumAndDifference(a, register, x, run)
				a.store(at(dst, 0), sum)
				a.store(mem{Base: dst, Index: run, Scale: 1}, difference)
				a.ADDQ(imm(16*samples), x)
				a.ADDQ(imm(16*samples), dst)
			})
		}
		loop(a.vec, a.width/2)
		loop(a.XMM, 1)
		a.ADDQ(run, dst)
	})
}

func walshPairEnergy(a *asm) {
	energy, x := a.param("energy"), a.param("x")
	eachRunPair(a, x, func(count, run gpr) {
		loop := func(register func() vec, samples int, even, odd op) {
			a.repeat(count, samples, func() {
				sum, difference := sumAndDifference(a, register, x, run)
				a.VFMADD231PD(sum, sum, even)
				a.VFMADD231PD(difference, difference, odd)
				a.ADDQ(imm(16*samples), x)
			})
		}
		evens, odds := a.zero(), a.zero()
		loop(a.vec, a.width/2, evens, odds)
		even, odd := sumOfSamples(a, evens), sumOfSamples(a, odds)
		loop(a.XMM, 1, even, odd)

		re, im := a.XMM(), a.XMM()
		a.VUNPCKLPD(odd, even, re)
		a.VUNPCKHPD(odd, even, im)
		a.VADDPD(im, re, re)
		a.VADDPD(at(energy, 0), re, re)
		a.store(at(energy, 0), re)
		a.ADDQ(imm(16), energy)
	})
}

func correlate(a *asm) {
	dst, x, code, n := a.param("dst"), a.param("x"), a.param("code"), a.param("n")
	advance := func(bytes int) {
		a.ADDQ(imm(bytes), x)
		a.ADDQ(imm(bytes), code)
	}
	sums := []vec{a.zero(), a.zero(), a.zero(), a.zero()}
	for _, vectors := range []int{len(sums), 1} {
		a.repeat(n, vectors*a.width/2, func() {
			for i, sum := range sums[:vectors] {
				a.addProduct(sum, a.load(at(code, i*a.bytes())), at(x, i*a.bytes()))
			}
			advance(vectors * a.bytes())
		})
	}
	sum := sumOfSamples(a, a.add(a.add(sums[0], sums[1]), a.add(sums[2], sums[3])))
	a.repeat(n, 1, func() {
		chip := a.XMM()
		a.VMOVUPD(at(code, 0), chip)
		a.VFMADD231PD(at(x, 0), chip, sum)
		advance(16)
	})
	a.VMOVUPD(sum, at(dst, 0))
}
