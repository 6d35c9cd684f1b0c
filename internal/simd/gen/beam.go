package main

import "math"

func init() {
	groups["beam"] = []kernel{{
		"beamStep", "(keys, parents, children, table *float64, next, ahead, column, points *complex128, k, blocks, stride, chunks int, diagonal, discount float64)",
		func(a *asm) { beamExpand(a); beamSelect(a); beamCancel(a) },
	}}
}

// These match package simd.
const (
	beamBlock     = 8
	beamRound     = 4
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

// beamSelect writes the least keys in order, beamRound of them in each sweep
// over the children.
func beamSelect(a *asm) {
	key, count, wanted := a.param("keys"), a.param("blocks"), a.param("k")
	a.IMULQ(wanted, count)
	a.ADDQ(imm(beamRound-1), wanted)
	last, none := a.load(a.float(-1)), a.load(a.float(math.Inf(1)))
	a.repeat(wanted, beamRound, func() {
		// Each lane keeps its own least keys above the last one taken.
		var least [beamRound]vec
		for i := range least {
			least[i] = a.load(none)
		}
		child := a.param("children")
		a.repeat(a.clone(count), 1, func() {
			for offset := 0; offset < 8*beamBlock; offset += a.bytes() {
				v, candidate := a.load(at(child, offset)), a.load(none)
				a.replace(candidate, a.compare(last, lessThan, v), v)
				for i := beamRound - 1; i > 0; i-- {
					a.VMINPD(a.binary(a.VMAXPD, candidate, least[i-1]), least[i], least[i])
				}
				a.VMINPD(candidate, least[0], least[0])
			}
			a.ADDQ(imm(8*beamBlock), child)
		})
		for distance := a.width / 2; distance > 0; distance /= 2 {
			least = beamMerge(a, least, distance)
		}
		for i, v := range least {
			a.VMOVSD(v.AsX(), at(key, 8*i))
		}
		a.VMOVUPD(least[beamRound-1], last)
		a.ADDQ(imm(8*beamRound), key)
	})
}

// beamMerge returns, for each lane, the lower half of its own sorted list and
// that of the lane at the given distance, by a bitonic network.
func beamMerge(a *asm, lists [beamRound]vec, distance int) (merged [beamRound]vec) {
	for i := range merged {
		v, other := lists[beamRound-1-i], a.vec()
		switch distance {
		case 1:
			a.VPERMILPD(u8(0x55), v, other)
		case 2:
			a.VPERMPD(u8(0b01001110), v, other)
		default:
			a.VSHUFF64X2(u8(0b01001110), v, v, other)
		}
		merged[i] = a.binary(a.VMINPD, lists[i], other)
	}
	for _, pair := range [][2]int{{0, 2}, {1, 3}, {0, 1}, {2, 3}} {
		x, y := merged[pair[0]], merged[pair[1]]
		merged[pair[0]], merged[pair[1]] = a.binary(a.VMINPD, x, y), a.binary(a.VMAXPD, x, y)
	}
	return merged
}

// beamCancel writes the residuals of every survivor.
func beamCancel(a *asm) {
	key, next := a.param("keys"), a.param("next")
	a.repeat(a.param("k"), 1, func() {
		beamCancelOne(a, next, a.clone(at(key, 0)))
		a.ADDQ(imm(8), key)
		a.ADDQ(a.param("stride"), next)
	})
}

// beamCancelOne serves the survivor whose key is in from, and spoils that.
func beamCancelOne(a *asm, next, from gpr) {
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
