package main

import (
	"maps"
	"math"
	"slices"
)

// A trace follows a program through one vector of lanes, and builds the graph
// of what it computes. Zeros, ones and signs are worked out here and cost
// nothing at run time.
type trace struct {
	*graph
	part     int
	written  map[int]number // by offset of the plane
	integers []int
}

// A number is a value with a sign. The zero number is 0.
type number struct {
	*value
	negative bool
}

func (n number) negated(negate bool) number { return number{n.value, n.negative != negate} }

func (t *trace) get(plane int) number {
	const one = slotBytes
	if n, ok := t.written[plane]; ok {
		return n
	}
	switch {
	case plane == one:
		return number{value: t.constant(1)}
	case plane < one+slotBytes:
		return number{}
	}
	return number{value: t.stored(at(t.memory, plane+t.part))}
}

// read returns a plane with its sign applied.
func (t *trace) read(plane int) *value {
	switch n := t.get(plane); {
	case n.value == nil:
		return t.constant(0)
	case n.negative:
		t.written[plane] = number{value: t.apply(t.VXORPD, n.value, t.constant(math.Copysign(0, -1)))}
	}
	return t.get(plane).value
}

func (t *trace) set(slot int, re, im *value) {
	t.written[slot], t.written[slot+planeBytes] = number{value: re}, number{value: im}
}

func (t *trace) setInteger(slot int, v *value) {
	t.set(slot, v, nil)
	t.integers = append(t.integers, slot)
}

// plusProduct returns sum + x·y.
func (t *trace) plusProduct(sum, x, y number) number {
	negative := x.negative != y.negative
	switch {
	case x.value == nil || y.value == nil:
		return sum
	case sum.value == nil && y.value == t.constant(1):
		return number{x.value, negative}
	case sum.value == nil:
		return number{t.apply(t.VMULPD, x.value, y.value), negative}
	case negative == sum.negative:
		return number{t.update(t.VFMADD231PD, sum.value, x.value, y.value), sum.negative}
	}
	return number{t.update(t.VFNMADD231PD, sum.value, x.value, y.value), sum.negative}
}

// follow takes one operation, in the order of simd's codes. Nearest is not
// needed.
func (t *trace) follow(field func(int) int) {
	[]func(func(int) int){t.sum, t.sum, t.sum, t.pivot, t.choose, t.unbias, t.sliceGray, t.least}[field(fieldCode)](field)
}

func (t *trace) sum(field func(int) int) {
	const dot, norm = 1, 2
	code, dst := field(fieldCode), field(fieldDst)
	re, im := t.get(field(fieldStart)), t.get(field(fieldStart)+planeBytes)
	for k := range field(fieldPlus) + field(fieldMinus) {
		a, b, minus := field(fieldA)+k*field(fieldStepA), field(fieldB)+k*field(fieldStepB), k >= field(fieldPlus)
		if code == norm {
			b = a
		}
		ar, ai := t.get(a).negated(minus), t.get(a+planeBytes).negated(minus != (code != dot))
		br, bi := t.get(b), t.get(b+planeBytes)
		re, im = t.plusProduct(re, ar, br), t.plusProduct(im, ar, bi)
		re, im = t.plusProduct(re, ai.negated(true), bi), t.plusProduct(im, ai, br)
	}
	if code == norm {
		im = number{}
	}
	if scale := field(fieldScale); scale != 0 {
		re, im = t.plusProduct(number{}, re, t.get(scale)), t.plusProduct(number{}, im, t.get(scale))
	}
	t.written[dst], t.written[dst+planeBytes] = re, im
}

func (t *trace) pivot(field func(int) int) {
	d := t.read(field(fieldA))
	t.guard(d, t.update(t.VFMADD231PD, t.constant(smallestPivot), t.read(field(fieldB)), t.read(field(fieldScale))), t.part/8)
	reciprocal, root := t.apply(t.VDIVPD, t.constant(1), d), t.apply(t.VSQRTPD, d)
	t.set(field(fieldStart), t.apply(t.VMULPD, root, reciprocal), nil)
	t.set(field(fieldDst), root, nil)
}

func (t *trace) unbias(field func(int) int) {
	bias := t.apply(t.VSUBPD, t.constant(1), t.read(field(fieldStart)))
	t.set(field(fieldDst), t.apply(t.VDIVPD, t.constant(1), t.apply(t.VMAXPD, bias, t.constant(smallestBias))), nil)
}

func (t *trace) choose(field func(int) int) {
	index := t.read(field(fieldStart))
	pick := func(first int) *value {
		v := t.read(first)
		for k := 1; k < field(fieldPlus); k++ {
			v = t.blend(condition{equalInts, index, t.integer(k)}, v, t.read(first+k*field(fieldStepA)))
		}
		return v
	}
	t.set(field(fieldDst), pick(field(fieldA)), pick(field(fieldA)+planeBytes))
}

func (t *trace) least(field func(int) int) {
	n, step := field(fieldPlus), field(fieldStepA)
	place := func(k int) *value {
		if step < 0 {
			k = n - 1 - k
		}
		return t.integer(k)
	}
	least, best := t.read(field(fieldA)), place(0)
	for k := 1; k < n; k++ {
		v := t.read(field(fieldA) + k*step)
		best, least = t.blend(condition{lessThan, v, least}, best, place(k)), t.apply(t.VMINPD, v, least)
	}
	for k := range n {
		slot := field(fieldA) + k*step
		t.set(slot, t.blend(condition{equalInts, best, place(k)}, t.read(slot), t.constant(math.Inf(1))), nil)
	}
	t.setInteger(field(fieldDst), best)
	t.set(field(fieldStart), least, nil)
}

func (t *trace) sliceGray(field func(int) int) {
	withImmediate := func(instruction func(...op), n int) func(...op) {
		return func(operands ...op) { instruction(append([]op{u8(n)}, operands...)...) }
	}
	var point, code [2]*value
	for axis, plane := range []int{0, planeBytes} {
		constant := func(i int) *value { return t.read(field(fieldB) + i*slotBytes + plane) }
		level := t.update(t.VFMADD231PD, constant(1), t.read(field(fieldA)+plane), constant(0))
		level = t.apply(t.VMAXPD, t.apply(withImmediate(t.VRNDSCALEPD, roundDown), level), t.constant(0))
		level = t.apply(t.VMINPD, level, constant(2))
		point[axis] = t.update(t.VFNMADD231PD, constant(3), level, constant(4))
		i := t.apply(t.VADDPD, level, t.constant(integers))
		gray := t.apply(t.VXORPD, t.apply(withImmediate(t.VPSRLQ, 1), i), i)
		code[axis] = t.apply(t.VPMULUDQ, gray, t.apply(t.VADDPD, constant(5), t.constant(integers)))
	}
	t.set(field(fieldDst), point[0], point[1])
	t.setInteger(field(fieldStart), t.apply(t.VPADDQ, code[0], code[1]))
}

// finish stores the integers, and returns the other planes that were written.
func (t *trace) finish() (spare []mem) {
	for _, plane := range slices.Sorted(maps.Keys(t.written)) {
		if address := at(t.memory, plane+t.part); slices.Contains(t.integers, plane) {
			t.output(address, t.read(plane))
		} else {
			spare = append(spare, address)
		}
	}
	return spare
}
