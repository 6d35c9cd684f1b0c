package main

import "math"

func init() {
	groups["beam"] = []kernel{{
		"beamStep", "(keys, parents, children, table *float64, next, ahead, column, points *complex128, k, blocks, stride, chunks int, diagonal, discount float64)",
		func(a *asm) { beamExpand(a); beamSelect(a) },
	}}
}

// These match package simd.
const (
	beamBlock     = 8
	beamLabelBits = 8
	beamTagMask   = 1<<13 - 1
)

// beamExpand writes the key of every child.
func beamExpand(a *asm) {
	parent, ahead, child := a.param("parents"), a.param("ahead"), a.param("children")
	diagonal, discount := a.spread("diagonal"), a.spread("discount")
	untagged, tag := a.load(a.words(^uint64(beamTagMask))), a.zero()
	a.repeat(a.param("k"), 1, func() {
		metric, re, im := a.and(a.broadcast(at(parent, 0)), untagged), a.broadcast(at(ahead, 0)), a.broadcast(at(ahead, 8))
		table := a.param("table")
		a.repeat(a.param("blocks"), 1, func() {
			for offset := 0; offset < 8*beamBlock; offset += a.bytes() {
				row := func(i int) mem { return at(table, 8*beamBlock*i+offset) }
				sum := a.load(metric)
				a.addProduct(sum, discount, row(2))
				for i, part := range []vec{re, im} {
					e := a.load(part)
					a.subProduct(e, diagonal, row(i))
					a.addProduct(sum, e, e)
				}
				a.store(at(child, offset), a.or(a.and(sum, untagged), a.or(tag, row(3))))
			}
			a.ADDQ(imm(4*8*beamBlock), table)
			a.ADDQ(imm(8*beamBlock), child)
		})
		a.VPADDQ(a.words(1<<beamLabelBits), tag, tag)
		a.ADDQ(imm(8), parent)
		a.ADDQ(a.param("stride"), ahead)
	})
}

// beamSelect takes the least key above the last one, k times.
func beamSelect(a *asm) {
	key, next, count := a.param("keys"), a.param("next"), a.param("blocks")
	a.IMULQ(a.param("k"), count)
	last, none := a.load(a.float(-1)), a.load(a.float(math.Inf(1)))
	a.repeat(a.param("k"), 1, func() {
		child, least := a.param("children"), make([]vec, beamBlock/a.width)
		for i := range least {
			least[i] = a.load(none)
		}
		a.repeat(a.clone(count), 1, func() {
			for i := range least {
				v, candidate := a.load(at(child, i*a.bytes())), a.load(none)
				a.replace(candidate, a.compare(last, lessThan, v), v)
				a.VMINPD(candidate, least[i], least[i])
			}
			a.ADDQ(imm(8*beamBlock), child)
		})
		v, other := least[0], a.vec()
		if a.wide() {
			a.VSHUFF64X2(u8(0b01001110), v, v, other)
			a.VMINPD(other, v, v)
			a.VSHUFF64X2(u8(0b10110001), v, v, other)
		} else {
			a.VMINPD(least[1], v, v)
			a.VPERM2F128(u8(1), v, v, other)
		}
		a.VMINPD(other, v, v)
		a.VPERMILPD(u8(0x55), v, other)
		a.VMINPD(other, v, last)
		a.VMOVSD(last.AsX(), at(key, 0))
		beamCancel(a, next, last)
		a.ADDQ(imm(8), key)
		a.ADDQ(a.param("stride"), next)
	})
}

// beamCancel writes the residuals of the survivor with the given key.
func beamCancel(a *asm, next gpr, key vec) {
	from := a.GP64()
	a.VMOVQ(key.AsX(), from)
	point := a.clone(from)
	a.ANDQ(imm(1<<beamLabelBits-1), point)
	a.SHLQ(u8(4), point)
	a.ADDQ(a.param("points"), point)
	re, im := a.broadcast(at(point, 0)), a.xor(a.broadcast(at(point, 8)), a.words(1<<63, 0))
	a.ANDQ(imm(beamTagMask), from)
	a.SHRQ(u8(beamLabelBits), from)
	a.IMULQ(a.param("stride"), from)
	a.ADDQ(a.param("ahead"), from)

	column, offset := a.param("column"), a.GP64()
	a.XORQ(offset, offset)
	a.repeat(a.param("chunks"), 1, func() {
		for i := 0; i < 8*beamBlock; i += a.bytes() {
			in := func(base gpr, skip int) mem { return mem{Base: base, Index: offset, Scale: 1, Disp: i + skip} }
			v, r := a.load(in(from, 16)), a.load(in(column, 0))
			a.subProduct(v, r, re)
			a.subProduct(v, a.swapParts(r), im)
			a.store(in(next, 0), v)
		}
		a.ADDQ(imm(8*beamBlock), offset)
	})
}
