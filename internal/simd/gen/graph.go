package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/reg"
)

// A graph is straight AVX-512 code on values that are assigned once. It drops
// what no result needs and allocates registers, which avo cannot spill.
type graph struct {
	*asm
	memory, suspect gpr
	steps           []*value
	fixed           map[mem]*value
	masks           []condition // in K1 to K6; K7 is for guards
	nextMask        int
}

// A value is a vector, and the step that makes it.
type value struct {
	args []*value
	// do emits the step. The last of its sources may be in memory.
	do func(sources []op, dst op)
	// inPlace says that dst starts as the first source, and effect that the
	// step has no result.
	inPlace, effect bool

	home     *mem // a copy in memory
	register op
	uses     []int // the steps still to read it
}

// A condition compares two values by a predicate of VCMPPD, or as integers.
type condition struct {
	predicate int
	x, y      *value
}

const equalInts = -1

func (g *graph) stored(address mem) *value {
	if g.fixed[address] == nil {
		g.fixed[address] = &value{home: &address}
	}
	return g.fixed[address]
}

func (g *graph) constant(v float64) *value { return g.stored(g.float(v)) }
func (g *graph) integer(n int) *value      { return g.stored(g.words(uint64(n))) }

func (g *graph) record(v *value) *value {
	g.steps = append(g.steps, v)
	return v
}

// apply is an instruction on sources in Intel's order.
func (g *graph) apply(instruction func(...op), args ...*value) *value {
	return g.record(&value{args: args, do: func(sources []op, dst op) {
		slices.Reverse(sources)
		instruction(append(sources, dst)...)
	}})
}

// update is a fused multiply and add.
func (g *graph) update(instruction func(...op), sum, x, y *value) *value {
	return g.record(&value{args: []*value{sum, x, y}, inPlace: true, do: func(s []op, dst op) { instruction(s[2], s[1], dst) }})
}

// blend is yes where c holds, and no elsewhere.
func (g *graph) blend(c condition, no, yes *value) *value {
	if no == yes {
		return no
	}
	args := []*value{c.x, no, yes}
	if c.predicate != equalInts {
		args = []*value{c.x, c.y, no, yes}
	}
	return g.record(&value{args: args, do: func(s []op, dst op) {
		registers := []op{reg.K1, reg.K2, reg.K3, reg.K4, reg.K5, reg.K6}
		i := slices.Index(g.masks, c)
		if i < 0 {
			i, g.nextMask = g.nextMask, (g.nextMask+1)%len(registers)
			g.masks = slices.Replace(g.masks, i, min(i+1, len(g.masks)), c)
			if c.predicate == equalInts {
				g.VPCMPEQQ(*c.y.home, s[0], registers[i])
			} else {
				g.VCMPPD(u8(c.predicate), s[1], s[0], registers[i])
			}
		}
		g.VBLENDMPD(s[len(s)-1], s[len(s)-2], registers[i], dst)
	}})
}

// guard marks the lanes, numbered from first, in which x is not above limit.
func (g *graph) guard(x, limit *value, first int) {
	g.record(&value{args: []*value{x, limit}, effect: true, do: func(s []op, _ op) {
		bad := g.GP64()
		g.VCMPPD(u8(notGreater), s[1], s[0], reg.K7)
		g.KMOVB(reg.K7, bad.As32())
		g.SHLQ(u8(first), bad)
		g.ORQ(bad, g.suspect)
	}})
}

func (g *graph) output(address mem, v *value) {
	g.record(&value{args: []*value{v, v}, effect: true, do: func(s []op, _ op) { g.VMOVUPD(s[0], address) }})
}

// emit writes the steps that matter. When registers run out, the value that is
// needed last moves to a spare address (Belady's rule).
func (g *graph) emit(spare []mem) {
	for i, v := range slices.Backward(g.steps) {
		if v.effect || len(v.uses) > 0 {
			for _, arg := range v.args {
				arg.uses = slices.Insert(arg.uses, 0, i)
			}
		}
	}
	f := file{asm: g.asm, spare: spare}
	for _, r := range reg.Vector.Registers() {
		if r.Size() == uint(g.bytes()) {
			f.registers = append(f.registers, r)
		}
	}
	f.holds = make([]*value, len(f.registers))
	for i, v := range g.steps {
		if v.effect || len(v.uses) > 0 {
			f.step(i, v)
		}
	}
}

// A file is the vector registers and what they hold.
type file struct {
	*asm
	registers []op
	holds     []*value
	spare     []mem
}

func (v *value) nextUse() int {
	if v == nil || len(v.uses) == 0 {
		return math.MaxInt
	}
	return v.uses[0]
}

// take gives v a register, other than those of the values to keep.
func (f *file) take(v *value, keep []*value) {
	best := -1
	for i, held := range f.holds {
		if !slices.Contains(keep, held) && (best < 0 || held.nextUse() > f.holds[best].nextUse()) {
			best = i
		}
	}
	if held := f.holds[best]; held != nil {
		if len(held.uses) > 0 && held.home == nil {
			held.home, f.spare = &f.spare[0], f.spare[1:]
			f.VMOVUPD(held.register, *held.home)
		}
		held.register = nil
	}
	f.holds[best], v.register = v, f.registers[best]
}

func (f *file) step(now int, v *value) {
	const soon = 40 // steps within which a second use repays a register
	sources := make([]op, len(v.args))
	for i, arg := range v.args {
		arg.uses = arg.uses[1:]
		if arg.register == nil && (i == len(v.args)-1 || i == 0 && v.inPlace) && arg.nextUse() > now+soon {
			sources[i] = *arg.home
			continue
		}
		if arg.register == nil {
			f.take(arg, v.args)
			f.VMOVUPD(*arg.home, arg.register)
		}
		sources[i] = arg.register
	}
	first := v.args[0]
	switch {
	case v.effect:
	case first.register != nil && len(first.uses) == 0:
		f.holds[slices.Index(f.holds, first)], v.register, first.register = v, first.register, nil
	default:
		f.take(v, v.args)
		if v.inPlace {
			f.VMOVUPD(sources[0], v.register)
		}
	}
	v.do(sources, v.register)
}
