package modem

import (
	"cmp"
	"math"
	"slices"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/fft"
)

// OFDMConfig describes an [OFDM] modem.
type OFDMConfig struct {
	// Size is the length of the FFT, any from 1 to 2²⁰.
	Size int
	// Prefix is the length of the cyclic prefix in samples, 0 to Size.
	Prefix int
	// Subcarriers lists the bins that are used, each once, in the order in which
	// they take symbols. Bin 0 is DC, and bin Size-k is frequency -k. Nil means
	// all, from bin 0 up. See [CenteredSubcarriers].
	Subcarriers []int
}

// OFDM puts symbols on orthogonal subcarriers, for one antenna at a time.
//
// Both directions are unitary, so noise has the same variance n0 on a
// subcarrier as on a sample. Over a channel of at most Prefix+1 taps, bin k is
// multiplied by H[k] = Σ taps[l]·exp(-2πi·kl/Size).
//
// An OFDM keeps nothing between calls, but goroutines may not share it.
type OFDM struct {
	size, prefix int
	carriers     []int
	plain        bool // the carriers are all bins, in order
	plan         *fft.Plan
	bins         []complex128
}

// NewOFDM returns an OFDM modem.
func NewOFDM(cfg OFDMConfig) (*OFDM, error) {
	if err := cmp.Or(
		arg.Range("Size", cfg.Size, 1, fft.MaxLen), arg.Range("Prefix", cfg.Prefix, 0, cfg.Size),
		arg.Labels("Subcarriers", cfg.Subcarriers, cfg.Size),
	); err != nil {
		return nil, err
	}
	if cfg.Subcarriers != nil && len(cfg.Subcarriers) == 0 {
		return nil, arg.Errorf("Subcarriers is empty, want 1 to %d bins, or nil for all", cfg.Size)
	}
	used := make([]bool, cfg.Size)
	for _, k := range cfg.Subcarriers {
		if used[k] {
			return nil, arg.Errorf("Subcarriers holds bin %d twice, want each once", k)
		}
		used[k] = true
	}
	carriers := slices.Clone(cfg.Subcarriers)
	for k := 0; cfg.Subcarriers == nil && k < cfg.Size; k++ {
		carriers = append(carriers, k)
	}
	return &OFDM{
		size: cfg.Size, prefix: cfg.Prefix, carriers: carriers, plain: len(carriers) == cfg.Size && slices.IsSorted(carriers),
		plan: fft.New(cfg.Size), bins: make([]complex128, cfg.Size),
	}, nil
}

// CenteredSubcarriers returns the used bins nearest to DC, without DC itself, from
// the lowest frequency to the highest. 52 of 64 are frequencies -26 to 26. Of an
// odd number, one more lies below DC than above.
func CenteredSubcarriers(size, used int) ([]int, error) {
	if err := cmp.Or(arg.Range("size", size, 2, fft.MaxLen), arg.Range("used", used, 1, size-1)); err != nil {
		return nil, err
	}
	bins, below := make([]int, used), (used+1)/2
	for i := range bins {
		bins[i] = i - below + 1
		if i < below {
			bins[i] += size - 1
		}
	}
	return bins, nil
}

// Size returns the length of the FFT, or 0 for a nil or zero OFDM.
func (o *OFDM) Size() int {
	if o == nil {
		return 0
	}
	return o.size
}

// Prefix returns the length of the cyclic prefix.
func (o *OFDM) Prefix() int {
	if o == nil {
		return 0
	}
	return o.prefix
}

// Subcarriers returns a copy of the used bins.
func (o *OFDM) Subcarriers() []int {
	if o == nil {
		return nil
	}
	return slices.Clone(o.carriers)
}

// destination checks that x holds whole OFDM symbols of length in, and returns
// dst with room for as many of length out.
func (o *OFDM) destination(dst []complex128, name string, x []complex128, in, out int) ([]complex128, error) {
	if err := cmp.Or(arg.Multiple(name, len(x), in), arg.Size("dst", len(x)/in, out), arg.Samples(name, x)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, len(x)/in*out)
	return dst, arg.Apart(dst, name, x)
}

// Modulate returns Prefix+Size samples for each run of x that fills the used
// subcarriers.
func (o *OFDM) Modulate(dst, x []complex128) ([]complex128, error) {
	if err := arg.Made(o.Size() > 0, "OFDM"); err != nil {
		return nil, err
	}
	used, length, scale := len(o.carriers), o.prefix+o.size, 1/math.Sqrt(float64(o.size))
	dst, err := o.destination(dst, "x", x, used, length)
	if err != nil {
		return nil, err
	}
	clear(o.bins)
	for i := range len(x) / used {
		bins, out := x[i*used:][:used], dst[i*length:][:length]
		if !o.plain {
			for j, v := range bins {
				o.bins[o.carriers[j]] = v
			}
			bins = o.bins
		}
		o.plan.Inverse(out[o.prefix:], bins, scale)
		copy(out, out[o.size:])
	}
	return dst, nil
}

// Demodulate returns the used subcarriers of each OFDM symbol in y, which must
// hold whole symbols of Prefix+Size samples.
func (o *OFDM) Demodulate(dst, y []complex128) ([]complex128, error) {
	if err := arg.Made(o.Size() > 0, "OFDM"); err != nil {
		return nil, err
	}
	used, length, scale := len(o.carriers), o.prefix+o.size, 1/math.Sqrt(float64(o.size))
	dst, err := o.destination(dst, "y", y, length, used)
	if err != nil {
		return nil, err
	}
	for i := range len(y) / length {
		body, out := y[i*length+o.prefix:][:o.size], dst[i*used:][:used]
		if o.plain {
			o.plan.Forward(out, body, scale)
			continue
		}
		o.plan.Forward(o.bins, body, scale)
		for j, k := range o.carriers {
			out[j] = o.bins[k]
		}
	}
	return dst, nil
}

// Interleave turns a signal on 1 to 1024 antennas into the batch of vectors
// that a detector takes: element i·len(y)+r of the result is y[r][i].
func Interleave(dst []complex128, y [][]complex128) ([]complex128, error) {
	n, err := arg.Signal("y", y, len(y))
	if err := cmp.Or(arg.Antennas("len(y)", len(y)), err, arg.Size("dst", n, len(y))); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, n*len(y))
	if err := checkApartFromAntennas(dst, y); err != nil {
		return nil, err
	}
	for r, row := range y {
		for i, v := range row {
			dst[i*len(y)+r] = v
		}
	}
	return dst, nil
}

func checkApartFromAntennas(dst []complex128, y [][]complex128) error {
	for _, row := range y {
		if err := arg.Apart(dst, "y", row); err != nil {
			return err
		}
	}
	return nil
}

// antennaRows returns dst with n samples on each antenna, apart from x.
func antennaRows(dst [][]complex128, antennas, n int, name string, x []complex128) ([][]complex128, error) {
	if err := cmp.Or(arg.Size("dst", antennas, n), arg.Samples(name, x)); err != nil {
		return nil, err
	}
	dst = buf.Rows(dst, antennas, n)
	return dst, arg.SignalApart(dst, name, [][]complex128{x})
}
