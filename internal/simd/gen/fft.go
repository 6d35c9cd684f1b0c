package main

import (
	"fmt"
	"math"
)

func init() {
	for _, radix := range []int{4, 8} {
		add := func(name, signature string, body func(*asm, int)) {
			groups["fft"] = append(groups["fft"], kernel{fmt.Sprint(name, radix), signature, func(a *asm) { body(a, radix) }})
		}
		add("fftFirst", "(dst, x, twiddles *complex128, count int, flip uint64)", fftFirst)
		add("fftMiddle", "(dst, x, twiddles *complex128, count, stride int)", fftMiddle)
		add("fftLast", "(dst, x *complex128, stride int, re, im float64)", fftLast)
	}
}

// fftRows addresses up to eight rows that lie a fixed distance apart.
type fftRows struct {
	bases      []gpr // of rows 0 and 4
	one, three gpr   // distances in bytes
}

func (a *asm) fftRows(base, samples gpr, rows int) fftRows {
	r := fftRows{bases: []gpr{base}, one: a.clone(samples), three: a.GP64()}
	a.SHLQ(u8(4), r.one)
	a.LEAQ(mem{Base: r.one, Index: r.one, Scale: 2}, r.three)
	if rows > 4 {
		r.bases = append(r.bases, a.GP64())
		a.LEAQ(mem{Base: base, Index: r.one, Scale: 4}, r.bases[1])
	}
	return r
}

func (r fftRows) at(row int) mem {
	base := r.bases[row/4]
	switch row % 4 {
	case 0:
		return mem{Base: base}
	case 3:
		return mem{Base: base, Index: r.three, Scale: 1}
	}
	return mem{Base: base, Index: r.one, Scale: uint8(row % 4)}
}

func (r fftRows) advance(a *asm, bytes op) {
	for _, base := range r.bases {
		a.ADDQ(bytes, base)
	}
}

// fftFirst has stride 1, so its lanes hold different butterflies and their
// results are transposed. flip goes into the sign of each imaginary part.
func fftFirst(a *asm, radix int) {
	dst, count := a.param("dst"), a.param("count")
	x := a.fftRows(a.param("x"), count, radix)
	twiddles := a.fftRows(a.param("twiddles"), count, radix-1)
	flip := a.and(a.spread("flip"), a.words(0, math.MaxUint64))
	lanes := a.width / 2
	a.repeat(count, lanes, func() {
		y := a.butterfly(radix, func(k int) vec { return a.xor(flip, x.at(k)) })
		for j := 1; j < radix; j++ {
			w := a.load(twiddles.at(j - 1))
			y[j] = a.twiddle(y[j], a.binary(a.VUNPCKLPD, w, w), a.binary(a.VUNPCKHPD, w, w))
		}
		for j := 0; j < radix; j += lanes {
			for lane, v := range a.transposeSamples(y[j : j+lanes]) {
				a.store(at(dst, 16*(lane*radix+j)), v)
			}
		}
		x.advance(a, imm(a.bytes()))
		twiddles.advance(a, imm(a.bytes()))
		a.ADDQ(imm(radix*a.bytes()), dst)
	})
}

// fftMiddle's lanes share their twiddles.
func fftMiddle(a *asm, radix int) {
	twiddles, count, stride := a.param("twiddles"), a.param("count"), a.param("stride")
	distance := a.clone(count)
	a.IMULQ(stride, distance)
	x, dst := a.fftRows(a.param("x"), distance, radix), a.fftRows(a.param("dst"), stride, radix)
	a.repeat(count, 1, func() {
		a.repeat(a.clone(stride), a.width/2, func() {
			for j, v := range a.butterfly(radix, func(k int) vec { return a.load(x.at(k)) }) {
				if j > 0 {
					v = a.twiddle(v, a.broadcast(at(twiddles, 16*j-16)), a.broadcast(at(twiddles, 16*j-8)))
				}
				a.store(dst.at(j), v)
			}
			x.advance(a, imm(a.bytes()))
			dst.advance(a, imm(a.bytes()))
		})
		// The inner loop went along one row: skip the others.
		dst.advance(a, dst.three)
		if radix == 8 {
			dst.advance(a, dst.three)
			dst.advance(a, dst.one)
		}
		a.ADDQ(imm(16*(radix-1)), twiddles)
	})
}

// fftLast has no twiddles, and scales the real and imaginary parts.
func fftLast(a *asm, radix int) {
	stride := a.param("stride")
	x, dst := a.fftRows(a.param("x"), stride, radix), a.fftRows(a.param("dst"), stride, radix)
	scale := a.binary(a.VUNPCKLPD, a.spread("re"), a.spread("im"))
	a.repeat(stride, a.width/2, func() {
		for j, v := range a.butterfly(radix, func(k int) vec { return a.load(x.at(k)) }) {
			a.store(dst.at(j), a.mul(v, scale))
		}
		x.advance(a, imm(a.bytes()))
		dst.advance(a, imm(a.bytes()))
	})
}

// butterfly returns the DFT of 2, 4 or 8 inputs, by decimation in time.
func (a *asm) butterfly(radix int, input func(k int) vec) []vec {
	if radix == 1 {
		return []vec{input(0)}
	}
	even := a.butterfly(radix/2, func(k int) vec { return input(2 * k) })
	odd := a.butterfly(radix/2, func(k int) vec { return input(2*k + 1) })
	y := make([]vec, radix)
	for j, v := range odd {
		// The twiddle turns v by some eighths; what is left of it is a factor
		// for each part.
		const h = math.Sqrt2 / 2
		var factor mem
		switch 8 * j / radix {
		case 0:
			y[j], y[j+radix/2] = a.add(even[j], v), a.sub(even[j], v)
			continue
		case 1:
			a.addProduct(v, a.swapParts(v), a.float(1, -1))
			factor = a.float(h)
		case 2:
			v, factor = a.swapParts(v), a.float(1, -1)
		case 3:
			a.subProduct(v, a.swapParts(v), a.float(1, -1))
			factor = a.float(-h)
		}
		f := a.load(factor)
		y[j], y[j+radix/2] = a.load(even[j]), even[j]
		a.addProduct(y[j], v, f)
		a.subProduct(y[j+radix/2], v, f)
	}
	return y
}

// swapParts exchanges the real and imaginary part of each sample.
func (a *asm) swapParts(v vec) vec { return a.binary(a.VPERMILPD, v, u8(0x55)) }

// twiddle returns v·(re + i·im), and spoils v.
func (a *asm) twiddle(v, re, im vec) vec {
	a.VFMADDSUB213PD(a.mul(a.swapParts(v), im), re, v)
	return v
}

// transposeSamples transposes a square of samples, a vector to each row.
func (a *asm) transposeSamples(rows []vec) []vec {
	pick := func(x, y vec, which int) vec {
		v := a.vec()
		if a.wide() {
			a.VSHUFF64X2(u8(which), y, x, v)
		} else {
			a.VPERM2F128(u8(which), y, x, v)
		}
		return v
	}
	if !a.wide() {
		return []vec{pick(rows[0], rows[1], 0x20), pick(rows[0], rows[1], 0x31)}
	}
	for range 2 {
		rows = []vec{
			pick(rows[0], rows[1], 0x88), pick(rows[2], rows[3], 0x88),
			pick(rows[0], rows[1], 0xdd), pick(rows[2], rows[3], 0xdd),
		}
	}
	return rows
}
