package main

import "math"

func init() {
	groups["within"] = []kernel{{"within", "(x *float64, n int, bound uint64) bool", within}}
}

// within needs n ≥ 8: its last vector overlaps the one before.
func within(a *asm) {
	x, n, bound := a.param("x"), a.param("n"), a.spread("bound")
	magnitude, borrow := a.load(a.words(math.MaxInt64)), a.zero()
	excess := func(m mem) vec { return a.subInt(bound, a.and(magnitude, m)) }

	a.VORPD(excess(mem{Base: x, Index: n, Scale: 8, Disp: -a.bytes()}), borrow, borrow)
	a.repeat(n, 4*a.width, func() {
		pair := func(i int) vec { return a.or(excess(at(x, i*a.bytes())), excess(at(x, (i+1)*a.bytes()))) }
		a.VORPD(a.or(pair(0), pair(2)), borrow, borrow)
		a.ADDQ(imm(4*a.bytes()), x)
	})
	a.repeat(n, a.width, func() {
		a.VORPD(excess(at(x, 0)), borrow, borrow)
		a.ADDQ(imm(a.bytes()), x)
	})
	signs, ok := a.signs(borrow), a.GP8()
	a.TESTL(signs.As32(), signs.As32())
	a.SETEQ(ok)
	a.Store(ok, a.ReturnIndex(0))
}
