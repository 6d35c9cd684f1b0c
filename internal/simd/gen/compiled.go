package main

import (
	"fmt"
	"slices"

	"github.com/baseband/baseband/internal/alphabet"
	"github.com/baseband/baseband/internal/lanes"
)

// The short sums of a 4×4 detector spend most of their time on dispatch, loads
// and stores, so its two commonest programs are compiled to straight code that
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
	} {
		fields, fingerprint := lanes.NewDetector(c.shape, alphabet.New([]complex128{1, -1}), false).Listing()
		groups["compiled"] = append(groups["compiled"],
			kernel{c.name, "(memory *float64) uint64", func(a *asm) { compile(a, fields, planeBytes) }},
			kernel{c.name + "Half", "(memory *float64) uint64", func(a *asm) { compile(a, fields, planeBytes/2) }})
		table += fmt.Sprintf("%#x: {%[2]s%[3]s, %[2]sHalf%[3]s},\n", fingerprint, c.name, avx512.suffix)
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
