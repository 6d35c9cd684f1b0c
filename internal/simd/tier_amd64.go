//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Best returns the fastest tier that this build can run here.
func Best() Tier {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasPOPCNT || !x.HasBMI1:
		return Go
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return AVX512
	}
	return AVX2
}
