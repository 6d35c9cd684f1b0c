package main

import (
	"fmt"
	"slices"

	"github.com/baseband/baseband/internal/alphabet"
	"github.com/baseband/baseband/internal/lanes"
)

// The short sums of a small detector spend most of their time on dispatch, loads
// and stores, so the commonest programs are compiled to straight code that
// keeps values in registers. They serve every square QAM. It takes the 32
// registers of AVX-512 to gain much.
func init() {
	tiers["compiled"] = []tier{avx512}
	table := "\nvar compiled = map[uint64]unrolled{\n"
	for _, c := range []struct {
		name  string
		shape lanes.Shape
	}{
		{"mmse4x4", lanes.Shape{Tx: 4, Rx: 4, Linear: true}},
		{"sic4x4", lanes.Shape{Tx: 4, Rx: 4, Ordered: true}},
		{"mmse8x8", lanes.Shape{Tx: 8, Rx: 8, Linear: true}},
	} {
		fields, fingerprint := lanes.NewDetector(c.shape, alphabet.New([]complex128{1, -1}), false).Listing()
		add := func(name string, bytes int) string {
			groups["compiled"] = append(groups["compiled"], kernel{name, "(memory *float64) uint64", func(a *asm) { compile(a, fields, bytes) }})
			return name + avx512.suffix
		}
		all := "nil" // both halves of a larger program at once spill too many registers
		if c.shape.Tx <= 4 {
			all = add(c.name, planeBytes)
		}
		table += fmt.Sprintf("%#x: {%s, %s},\n", fingerprint, all, add(c.name+"Half", planeBytes/2))
	}
	tables["compiled"] = table + "}\n"
}

// compile emits a program whose only results are integers, as a detector's are.
// The other slots that it would write take the spilled registers. It works on
// the first bytes of each plane.
func compile(a *asm, fields []int32, bytes int) {
	g := &graph{asm: a, memory: a.param("memory"), suspect: a.GP64(), fixed: map[mem]*value{}}
	a.XORQ(g.suspect, g.suspect)
	var traces []*trace
	for part := 0; part < bytes; part += a.bytes() {
		traces = append(traces, &trace{graph: g, part: part, written: map[int]number{}})
	}
	for op := range slices.Chunk(fields, opBytes/4) {
		for _, t := range traces {
			t.follow(func(field int) int { return int(op[field/4]) })
		}
	}
	var spare []mem
	for _, t := range traces {
		spare = append(spare, t.finish()...)
	}
	g.emit(spare)
	a.Store(g.suspect, a.ReturnIndex(0))
}
