package badinput

import (
	"errors"
	"fmt"
	"math"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/check"
)

const arg = check.Package("modem")

// A mirror reverses a signal, with one planted fault or none.
type mirror struct {
	fault string
	gains []float64
}

var sink []float64

func (m *mirror) Apply(dst, x []float64, scale float64) ([]float64, error) {
	if m == nil {
		return nil, arg.Made(false, "mirror")
	}
	if m.fault == "allocates much" && len(x) > 100 {
		sink = make([]float64, smallAllocation)
	}
	if m.fault != "neither refuses NaN" || len(x) > 100 {
		if err := arg.Reals("x", x); err != nil {
			return nil, err
		}
	}
	if m.fault == "names no package" && len(x) == 0 {
		return nil, errors.New("x is empty")
	}
	if m.fault != "returns NaN" && !(math.Abs(scale) < 1e9) {
		return nil, arg.Errorf("scale is %g", scale)
	}
	if dst = buf.Resize(dst, len(x)); m.fault != "buffers overlap" && buf.Overlap(dst, x) {
		return nil, arg.Errorf("dst overlaps x")
	}
	for i, v := range x {
		if !(math.Abs(v) < 1e9) {
			v = 0
		}
		switch j := len(x) - 1 - i; m.fault {
		case "what dst held":
			if dst[j] == 0 {
				dst[j] = v * scale
			} else {
				dst[j] = 0
			}
		case "changes its input":
			dst[j], x[i] = v*scale, 0
		case "invalid memory address":
			dst[j], sink = v*scale, append(sink[:0], *(*float64)(unsafe.Add(unsafe.Pointer(&x[i]), 8)))
		case "earlier call's buffers":
			dst[j] = v * scale * float64(math.Float64bits(m.gains[0])>>52)
		default:
			dst[j] = v * scale
		}
	}
	return dst, nil
}

func TestPlantedFaultsAreFound(t *testing.T) {
	var r runner
	examineMirror := func(fault string) string {
		newMirror := func(gains []float64) (*mirror, error) {
			return &mirror{fault, gains}, arg.Range("the number of gains", len(gains), 1, 1)
		}
		return fmt.Sprint(examine(&r, do(newMirror, []float64{2}).asIs().then("Apply", dst, reals(5), 3), 1))
	}
	require.Equal(t, "map[]", examineMirror(""))
	faults := []string{
		"neither refuses NaN", "names no package", "returns NaN", "buffers overlap", "what dst held", "changes its input", "earlier call's buffers",
	}
	if void() != nil {
		faults = append(faults, "allocates much")
	}
	if guarded {
		faults = append(faults, "invalid memory address")
	}
	for _, fault := range faults {
		require.Contains(t, examineMirror(fault), fault)
	}
}
