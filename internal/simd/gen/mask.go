package main

// A mask says yes or no for each lane: a K register, or a vector of all ones
// and all zeros for AVX2.
type mask op

// Predicates of VCMPPD.
const (
	lessThan   = 0x11
	notGreater = 0x1a // or unordered
)

func (a *asm) newMask() mask {
	if a.wide() {
		return a.K()
	}
	return a.vec()
}

func (a *asm) compare(x vec, predicate int, y op) mask {
	m := a.newMask()
	a.VCMPPD(u8(predicate), y, x, m)
	return m
}

func (a *asm) equalInt(x vec, y op) mask {
	m := a.newMask()
	a.VPCMPEQQ(y, x, m)
	return m
}

// replace sets v to y in the lanes that m selects.
func (a *asm) replace(v vec, m mask, y op) {
	if a.wide() {
		a.VBLENDMPD(y, v, m, v)
	} else {
		a.VBLENDVPD(m, y, v, v)
	}
}

// maskBits returns one bit for each lane.
func (a *asm) maskBits(m mask) gpr {
	r := a.GP64()
	if a.wide() {
		a.KMOVB(m, r.As32())
	} else {
		a.VMOVMSKPD(m, r.As32())
	}
	return r
}
