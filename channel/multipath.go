package channel

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/fft"
)

// MultipathConfig describes a [Multipath] channel.
type MultipathConfig struct {
	// Tx and Rx count the transmit and receive antennas, 1 to 1024 each.
	Tx, Rx int
	// Profile lists the paths of every link.
	Profile Profile
}

// Multipath is a quasi-static MIMO channel with delay spread,
//
//	y[r][n] = Σ taps[l][r][t]·x[t][n-l], over taps l and antennas t.
//
// A set of taps is one row-major slice of shape [Len][Rx][Tx]. Goroutines may
// not share a Multipath.
type Multipath struct {
	tx, rx int
	sigma  []float64
	past   [][]complex128
	plan   *fft.Plan
	block  []complex128
}

// NewMultipath returns a multipath channel that has heard only silence.
func NewMultipath(cfg MultipathConfig) (*Multipath, error) {
	if err := cmp.Or(arg.Antennas("Tx", cfg.Tx), arg.Antennas("Rx", cfg.Rx), arg.Range("len(Profile)", len(cfg.Profile), 1, maxDelay)); err != nil {
		return nil, err
	}
	m := &Multipath{tx: cfg.Tx, rx: cfg.Rx}
	total := 0.0
	for _, p := range cfg.Profile {
		if err := cmp.Or(arg.Float("Delay", p.Delay, 0, maxDelay), arg.Float("Power", p.Power, 0, 1e60)); err != nil {
			return nil, err
		}
		if p.Delay != math.Floor(p.Delay) {
			return nil, arg.Errorf("Delay is %g, want whole samples", p.Delay)
		}
		for len(m.sigma) <= int(p.Delay) {
			m.sigma = append(m.sigma, 0)
		}
		m.sigma[int(p.Delay)] += p.Power
		total += p.Power
	}
	if total == 0 {
		return nil, arg.Errorf("Profile has no power, want some")
	}
	for i, p := range m.sigma {
		m.sigma[i] = math.Sqrt(p / total)
	}
	m.past = buf.Rows(m.past, m.tx, m.Len()-1)
	return m, nil
}

func (m *Multipath) made() error { return arg.Made(m.Len() > 0, "Multipath") }

// Len returns the length of the impulse response in samples.
func (m *Multipath) Len() int {
	if m == nil {
		return 0
	}
	return len(m.sigma)
}

// Draw returns n independent sets of taps, one after another.
func (m *Multipath) Draw(dst []complex128, n int, src rand.Source) ([]complex128, error) {
	if err := m.made(); err != nil {
		return nil, err
	}
	links := m.rx * m.tx
	if err := arg.Size("dst", n, m.Len()*links); err != nil {
		return nil, err
	}
	dst, err := Noise(dst, n*m.Len()*links, 1, src)
	for i := range dst {
		dst[i] *= complex(m.sigma[i/links%m.Len()], 0)
	}
	return dst, err
}

// Apply returns the next len(x[0]) samples at each receive antenna, for one
// set of taps, which may come from anywhere. The echoes of x carry over into
// the next call, until [Multipath.Reset].
func (m *Multipath) Apply(dst [][]complex128, taps []complex128, x [][]complex128) ([][]complex128, error) {
	if err := m.made(); err != nil {
		return nil, err
	}
	n, err := arg.Signal("x", x, m.tx)
	size := m.Len() * m.rx * m.tx
	if err := cmp.Or(err, arg.Range("len(taps)", len(taps), size, size), arg.Samples("taps", taps), arg.Size("dst", n, m.rx)); err != nil {
		return nil, err
	}
	dst = buf.Rows(dst, m.rx, n)
	if err := arg.SignalApart(dst, "x", x); err != nil {
		return nil, err
	}
	for _, y := range dst {
		clear(y)
	}
	for t := range x {
		line := append(m.past[t], x[t]...)
		for r, y := range dst {
			for l := range m.Len() {
				h := taps[(l*m.rx+r)*m.tx+t]
				for i, v := range line[m.Len()-1-l:][:n] {
					y[i] += h * v
				}
			}
		}
		m.past[t] = line[:copy(line, line[n:])]
	}
	return dst, nil
}

// Reset forgets the input so far.
func (m *Multipath) Reset() {
	if m == nil {
		return
	}
	for _, p := range m.past {
		clear(p)
	}
}

// Response returns the frequency response of each set of taps at size
// frequencies, 1 to 2²⁰: the matrices H[k] = Σ taps[l]·exp(-2πi·kl/size), as
// one batch of shape [size][Rx][Tx] for each set.
func (m *Multipath) Response(dst, taps []complex128, size int) ([]complex128, error) {
	if err := cmp.Or(m.made(), arg.Range("size", size, 1, fft.MaxLen)); err != nil {
		return nil, err
	}
	links := m.rx * m.tx
	sets := len(taps) / (m.Len() * links)
	if err := cmp.Or(arg.Multiple("taps", len(taps), m.Len()*links), arg.Samples("taps", taps), arg.Size("dst", sets*links, size)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, sets*size*links)
	if err := arg.Apart(dst, "taps", taps); err != nil {
		return nil, err
	}
	if len(m.block) != size {
		m.plan, m.block = fft.New(size), make([]complex128, size)
	}
	for s := range sets {
		for link := range links {
			clear(m.block)
			for l := range m.Len() {
				m.block[l%size] += taps[(s*m.Len()+l)*links+link]
			}
			m.plan.Forward(m.block, m.block, 1)
			for k, v := range m.block {
				dst[(s*size+k)*links+link] = v
			}
		}
	}
	return dst, nil
}
