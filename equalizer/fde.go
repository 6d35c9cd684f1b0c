package equalizer

import (
	"cmp"
	"math"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/fft"
)

// Criterion is what a linear equalizer aims for.
type Criterion int

const (
	// MMSE gives the least mean squared error. It shrinks the signal, which
	// does not matter to PSK or FSK.
	MMSE Criterion = iota
	// UnbiasedMMSE scales each stream of MMSE back to unit gain, as QAM needs.
	UnbiasedMMSE
	// ZeroForcing inverts the channel, whatever that does to the noise. It
	// needs Rx ≥ Tx and a channel of full rank in every bin.
	ZeroForcing
)

// FDEConfig describes an [FDE].
type FDEConfig struct {
	// Tx and Rx count the transmit and receive antennas, 1 to 64 each.
	Tx, Rx int
	// Size is the number of samples in a block without its prefix, 1 to 2²⁰.
	// Size·Tx·max(Tx, Rx) is at most 2²⁴.
	Size int
	// Prefix is the length of the cyclic prefix that the blocks were sent with,
	// 0 to Size. A channel with echoes later than that is refused.
	Prefix int
	// Criterion is MMSE by default.
	Criterion Criterion
	// Spectrum is the mean power E|X[k]|²/Size that each stream sends in each of
	// the Size bins, such as [modem.CPFSK.BlockSpectrum] gives. Nil means 1 in
	// every bin: independent samples of unit power. ZeroForcing ignores it.
	Spectrum []float64
}

// FDE is the frequency-domain equalizer for MIMO blocks with a cyclic prefix.
// It separates the streams and undoes their echoes at once, for any signal. In
// a bin with channel H and signal power P, MMSE gives
//
//	X = (HᴴH + (n0/P)·I)⁻¹·HᴴY.
//
// Goroutines may not share an FDE.
type FDE struct {
	tx, rx, size, prefix int
	criterion            Criterion
	amplitude            []float64 // √P by bin; nil if white
	plan                 *fft.Plan
	bins                 fdeBins

	rows      []complex128 // spectra, one antenna or link after another
	response  []complex128 // H√P, [bin][rx][tx]
	received  []complex128 // Y, [bin][rx]
	separated []complex128 // X/√P, [bin][tx]
	gain      []float64    // of each stream's own samples
}

const (
	maxBinAntennas = 64
	maxBinValues   = 1 << 24
)

// checkBlockShape bounds the matrices of all the bins of a block.
func checkBlockShape(tx, rx, size int) error {
	if err := cmp.Or(arg.Range("Tx", tx, 1, maxBinAntennas), arg.Range("Rx", rx, 1, maxBinAntennas)); err != nil {
		return err
	}
	return arg.Range("Size", size, 1, min(fft.MaxLen, maxBinValues/(tx*max(tx, rx))))
}

func checkPrefixCovers(prefix, lastDelay int) error {
	if lastDelay > prefix {
		return arg.Errorf("the prefix is shorter than the channel: Prefix is %d, want at least %d, the delay of the last tap", prefix, lastDelay)
	}
	return nil
}

// NewFDE returns a frequency-domain equalizer.
func NewFDE(cfg FDEConfig) (*FDE, error) {
	if err := cmp.Or(
		checkBlockShape(cfg.Tx, cfg.Rx, cfg.Size),
		arg.Range("Prefix", cfg.Prefix, 0, cfg.Size),
		arg.Range("Criterion", int(cfg.Criterion), int(MMSE), int(ZeroForcing)),
	); err != nil {
		return nil, err
	}
	if cfg.Criterion == ZeroForcing && cfg.Rx < cfg.Tx {
		return nil, arg.Errorf("Rx is %d, want at least Tx, %d, for zero forcing", cfg.Rx, cfg.Tx)
	}
	amplitude, err := binAmplitudes(cfg.Spectrum, cfg.Size)
	if err != nil {
		return nil, err
	}
	if cfg.Criterion == ZeroForcing {
		amplitude = nil
	}
	return &FDE{
		tx: cfg.Tx, rx: cfg.Rx, size: cfg.Size, prefix: cfg.Prefix, criterion: cfg.Criterion, amplitude: amplitude,
		plan:     fft.New(cfg.Size),
		rows:     make([]complex128, cfg.Size*cfg.Rx*cfg.Tx),
		response: make([]complex128, cfg.Size*cfg.Rx*cfg.Tx),
		received: make([]complex128, cfg.Size*cfg.Rx),
		gain:     make([]float64, cfg.Tx),
	}, nil
}

func binAmplitudes(spectrum []float64, size int) ([]float64, error) {
	if spectrum == nil {
		return nil, nil
	}
	if len(spectrum) != size {
		return nil, arg.Errorf("Spectrum has length %d, want %d, one power for each bin", len(spectrum), size)
	}
	const most = 1e30
	amplitude, total := make([]float64, size), 0.0
	for k, power := range spectrum {
		if !(power >= 0 && power <= most) {
			return nil, arg.Errorf("Spectrum[%d] is %g, want 0 to %g", k, power, most)
		}
		amplitude[k], total = math.Sqrt(power), total+power
	}
	if total == 0 {
		return nil, arg.Errorf("Spectrum is zero in every bin, want some power")
	}
	return amplitude, nil
}

func (e *FDE) made() error { return arg.Made(e != nil && e.size > 0, "FDE") }

// Equalize returns the estimate of what each transmit antenna sent. y holds
// any number of whole blocks on each receive antenna, their prefixes removed,
// all of which met the same taps.
func (e *FDE) Equalize(dst [][]complex128, taps []complex128, y [][]complex128, n0 float64) ([][]complex128, error) {
	if err := e.made(); err != nil {
		return nil, err
	}
	n, err := arg.Signal("y", y, e.rx)
	if err := cmp.Or(err, arg.Multiple("y[0]", n, e.size), arg.Size("dst", e.tx, n), e.prepare(taps, n0)); err != nil {
		return nil, err
	}
	if buf.Overlap(dst[:cap(dst)], y) {
		return nil, arg.Errorf("dst overlaps y, want separate memory")
	}
	dst = buf.Rows(dst, e.tx, n)
	if err := arg.SignalApart(dst, "y", y); err != nil {
		return nil, err
	}
	for start := 0; start < n; start += e.size {
		rows, err := e.equalizeBlock(y, start)
		if err != nil {
			return nil, err
		}
		for t, x := range dst {
			e.plan.Inverse(x[start:][:e.size], rows[t*e.size:][:e.size], 1/(float64(e.size)*e.gain[t]))
		}
	}
	return dst, nil
}

// withinPrefix checks taps, and returns them without the zeros at their end.
func (e *FDE) withinPrefix(taps []complex128) ([]complex128, error) {
	links := e.rx * e.tx
	if err := cmp.Or(arg.Multiple("taps", len(taps), links), arg.Samples("taps", taps)); err != nil {
		return nil, err
	}
	last := len(taps) - 1
	for last >= 0 && taps[last] == 0 {
		last--
	}
	if last < 0 {
		return nil, arg.Errorf("taps is empty or all zero, want a channel")
	}
	return taps[:(last/links+1)*links], checkPrefixCovers(e.prefix, last/links)
}

// prepare factors the channel of every bin. Scaling H by √P makes the signal
// white, so that one n0 serves all bins, even those where P is 0.
func (e *FDE) prepare(taps []complex128, n0 float64) error {
	taps, err := e.withinPrefix(taps)
	if err := cmp.Or(err, arg.N0(n0)); err != nil {
		return err
	}
	links := e.rx * e.tx
	clear(e.rows)
	for l := range len(taps) / links {
		at := l % e.size
		for link, h := range taps[l*links:][:links] {
			e.rows[link*e.size+at] += h
		}
	}
	e.plan.Forward(e.rows, e.rows, 1)
	rowsToBins(e.response, e.rows, e.size, e.amplitude)
	return e.prepareBins(n0)
}

// equalizeBlock returns the spectrum of each stream, one after another, for
// the block of y that begins at start.
func (e *FDE) equalizeBlock(y [][]complex128, start int) ([]complex128, error) {
	for r, samples := range y {
		e.plan.Forward(e.rows[r*e.size:][:e.size], samples[start:][:e.size], 1)
	}
	rowsToBins(e.received, e.rows[:e.rx*e.size], e.size, nil)
	if err := e.separateBins(); err != nil {
		return nil, err
	}
	rows := e.rows[:e.tx*e.size]
	binsToRows(rows, e.separated, e.size, e.amplitude)
	return rows, nil
}

// rowsToBins transposes spectra of size bins each, so that the values of one
// bin stand together, and scales each bin unless scale is nil.
func rowsToBins(dst, rows []complex128, size int, scale []float64) {
	count := len(rows) / size
	for k := range size {
		s := 1.0
		if scale != nil {
			s = scale[k]
		}
		for i, bin := 0, dst[k*count:][:count]; i < len(bin); i++ {
			v := rows[i*size+k]
			bin[i] = complex(s*real(v), s*imag(v))
		}
	}
}

// binsToRows transposes the other way.
func binsToRows(dst, bins []complex128, size int, scale []float64) {
	count := len(bins) / size
	for k := range size {
		s := 1.0
		if scale != nil {
			s = scale[k]
		}
		for i, v := range bins[k*count:][:count] {
			dst[i*size+k] = complex(s*real(v), s*imag(v))
		}
	}
}
