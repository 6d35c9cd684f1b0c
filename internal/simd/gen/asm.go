package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op  = operand.Op
	mem = operand.Mem
	vec = reg.VecVirtual
	gpr = reg.GPVirtual
)

// A tier is a vector width.
type tier struct {
	suffix string
	width  int // float64 values in a vector
}

var (
	avx2   = tier{"AVX2", 4}
	avx512 = tier{"AVX512", 8}
)

// asm emits one routine for one tier. Its lower-case methods return their
// result in a new register and hide what differs between the tiers; avo's
// instructions are there for the rest.
type asm struct {
	*build.Context
	tier
	pool   *constants
	labels int
	// table, if set, points to the group's constants on whole cache lines. The
	// linker aligns only to 32 bytes, and a load across two lines is slower.
	table gpr
}

func (a *asm) wide() bool { return a.tier == avx512 }

// bytes is the size of a vector.
func (a *asm) bytes() int { return 8 * a.width }

func (a *asm) vec() vec {
	if a.wide() {
		return a.ZMM()
	}
	return a.YMM()
}

// param loads an integer or pointer argument.
func (a *asm) param(name string) gpr {
	r := a.GP64()
	a.Load(a.Param(name), r)
	return r
}

// spread loads an 8-byte argument into every lane.
func (a *asm) spread(name string) vec {
	basic, err := a.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return a.broadcast(basic.Addr)
}

func (a *asm) broadcast(m op) vec {
	v := a.vec()
	a.VBROADCASTSD(m, v)
	return v
}

// at addresses base plus an offset in bytes.
func at(base reg.Register, offset int) mem { return mem{Base: base, Disp: offset} }

// imm is an immediate operand of 32 bits.
func imm(n int) op { return operand.I32(n) }

func u8(n int) op { return operand.U8(n) }

// clone copies a general register.
func (a *asm) clone(r op) gpr {
	c := a.GP64()
	a.MOVQ(r, c)
	return c
}

// label returns a new label, and the operand that jumps to it.
func (a *asm) label(name string) (string, op) {
	a.labels++
	name = fmt.Sprintf("%s%d", name, a.labels)
	return name, operand.LabelRef(name)
}

// repeat runs body while n ≥ step, taking step from n each time.
func (a *asm) repeat(n gpr, step int, body func()) {
	loop, toLoop := a.label("loop")
	done, toDone := a.label("done")
	a.CMPQ(n, imm(step))
	a.JL(toDone)
	a.Label(loop)
	body()
	a.SUBQ(imm(step), n)
	a.CMPQ(n, imm(step))
	a.JGE(toLoop)
	a.Label(done)
}

// unlessZero runs body if r is not zero.
func (a *asm) unlessZero(r gpr, body func()) {
	skip, toSkip := a.label("skip")
	a.TESTQ(r, r)
	a.JZ(toSkip)
	body()
	a.Label(skip)
}

// constants are the read-only vectors of a group, each stored once.
type constants struct {
	ctx    *build.Context
	group  string
	stored map[[8]uint64]mem
	table  [][8]uint64
}

// source declares the constants that the routines take as a table, if any.
func (c *constants) source() string {
	if c.table == nil {
		return ""
	}
	source := fmt.Sprintf("\nvar %sTable = alignedTable([][8]uint64{\n", c.group)
	for _, lanes := range c.table {
		source += strings.TrimPrefix(fmt.Sprintf("%#v,\n", lanes), "[8]uint64")
	}
	return source + "})\n"
}

// words returns a constant vector that repeats the given pattern.
func (a *asm) words(pattern ...uint64) mem {
	var lanes [8]uint64
	for i := range lanes {
		lanes[i] = pattern[i%len(pattern)]
	}
	p := a.pool
	if a.table != nil {
		if !slices.Contains(p.table, lanes) {
			p.table = append(p.table, lanes)
		}
		return at(a.table, 64*slices.Index(p.table, lanes))
	}
	if m, ok := p.stored[lanes]; ok {
		return m
	}
	m := p.ctx.StaticGlobal(fmt.Sprintf("%s%d", p.group, len(p.stored)))
	p.ctx.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, w := range lanes {
		p.ctx.AppendDatum(operand.U64(w))
	}
	if p.stored == nil {
		p.stored = map[[8]uint64]mem{}
	}
	p.stored[lanes] = m
	return m
}

// float returns a constant vector that repeats the given values.
func (a *asm) float(pattern ...float64) mem {
	bits := make([]uint64, len(pattern))
	for i, v := range pattern {
		bits[i] = math.Float64bits(v)
	}
	return a.words(bits...)
}
