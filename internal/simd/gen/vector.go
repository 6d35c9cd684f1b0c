package main

// Arithmetic on whole vectors. The last operand may be in memory.

func (a *asm) load(m op) vec {
	v := a.vec()
	a.VMOVUPD(m, v)
	return v
}

func (a *asm) store(m op, v vec) { a.VMOVUPD(v, m) }

func (a *asm) zero() vec {
	v := a.vec()
	a.VXORPD(v, v, v)
	return v
}

func (a *asm) binary(instruction func(...op), x vec, y op) vec {
	v := a.vec()
	instruction(y, x, v)
	return v
}

func (a *asm) add(x vec, y op) vec    { return a.binary(a.VADDPD, x, y) }
func (a *asm) sub(x vec, y op) vec    { return a.binary(a.VSUBPD, x, y) }
func (a *asm) mul(x vec, y op) vec    { return a.binary(a.VMULPD, x, y) }
func (a *asm) div(x vec, y op) vec    { return a.binary(a.VDIVPD, x, y) }
func (a *asm) and(x vec, y op) vec    { return a.binary(a.VANDPD, x, y) }
func (a *asm) or(x vec, y op) vec     { return a.binary(a.VORPD, x, y) }
func (a *asm) xor(x vec, y op) vec    { return a.binary(a.VXORPD, x, y) }
func (a *asm) addInt(x vec, y op) vec { return a.binary(a.VPADDQ, x, y) }
func (a *asm) subInt(x vec, y op) vec { return a.binary(a.VPSUBQ, x, y) }

func (a *asm) shiftRight(x vec, n int) vec { return a.binary(a.VPSRLQ, x, u8(n)) }
func (a *asm) shiftLeft(x vec, n int) vec  { return a.binary(a.VPSLLQ, x, u8(n)) }

func (a *asm) sqrt(x op) vec {
	v := a.vec()
	a.VSQRTPD(x, v)
	return v
}

// addProduct adds x·y to sum, rounding once.
func (a *asm) addProduct(sum, x vec, y op) { a.VFMADD231PD(y, x, sum) }

// subProduct takes x·y from sum, rounding once.
func (a *asm) subProduct(sum, x vec, y op) { a.VFNMADD231PD(y, x, sum) }

// mulInt multiplies by a constant modulo 2⁶⁴. AVX2 has only 32-bit factors.
func (a *asm) mulInt(x vec, c uint64) vec {
	if a.wide() {
		return a.binary(a.VPMULLQ, x, a.words(c))
	}
	cross := a.addInt(
		a.binary(a.VPMULUDQ, a.shiftRight(x, 32), a.words(c)),
		a.binary(a.VPMULUDQ, x, a.words(c>>32)))
	return a.addInt(a.shiftLeft(cross, 32), a.binary(a.VPMULUDQ, x, a.words(c)))
}

// signs returns the sign bits of v's lanes.
func (a *asm) signs(v vec) gpr {
	r := a.GP64()
	if a.wide() {
		k := a.K()
		a.VPMOVQ2M(v, k)
		a.KMOVB(k, r.As32())
	} else {
		a.VMOVMSKPD(v, r.As32())
	}
	return r
}
