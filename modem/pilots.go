package modem

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/baseband/baseband/internal/buf"
)

// PilotGridConfig describes a [PilotGrid].
type PilotGridConfig struct {
	// OFDM gives the subcarriers and the length of a symbol.
	OFDM *OFDM
	// Tx counts the transmit antennas, 1 to 1024.
	Tx int
	// Symbols is the number of OFDM symbols in a frame, 1 to 4096; the default is
	// 1. A frame has at most 2²² cells.
	Symbols int
	// Spacing is the number of subcarriers from one of an antenna's pilots to its
	// next. Keep it below Size over the length of the channel in samples.
	Spacing int
	// Period is the number of OFDM symbols after which the pilots repeat. Keep it
	// well below half a Doppler period. By default they come once a frame.
	Period int
}

// PilotGrid lays pilots and data out in a frame of MIMO OFDM. A cell is one
// used subcarrier of one OFDM symbol.
//
// Antenna t sends pilots on subcarriers t mod Spacing, and every Spacing-th
// from there, in OFDM symbol ⌊t/Spacing⌋ and every Period-th from there. The
// other antennas are silent in those cells, and a pilot has power Tx, so every
// cell has the same power. All remaining cells carry data from all antennas.
//
// A PilotGrid never changes, and goroutines may share it.
type PilotGrid struct {
	cfg      PilotGridConfig
	carriers []int
	combs    []PilotComb
	data     []int // the cells, as symbol·len(carriers) + subcarrier
}

// PilotComb is where one antenna's pilots are. In each of Symbols, subcarrier
// Subcarriers[i], counted among the used ones, carries Values[i].
type PilotComb struct {
	Symbols, Subcarriers []int
	Values               []complex128
}

// NewPilotGrid returns a layout. It refuses one in which an antenna has no
// pilot, or no cell is left for data.
func NewPilotGrid(cfg PilotGridConfig) (*PilotGrid, error) {
	const maxSymbols, maxCells = 1 << 12, 1 << 22
	cfg.Symbols = cmp.Or(cfg.Symbols, 1)
	cfg.Period = cmp.Or(cfg.Period, cfg.Symbols)
	g := &PilotGrid{cfg: cfg, carriers: cfg.OFDM.Subcarriers()}
	used := len(g.carriers)
	if err := cmp.Or(
		arg.Made(used > 0, "OFDM"), arg.Antennas("Tx", cfg.Tx), arg.Range("Spacing", cfg.Spacing, 1, used),
		arg.Range("Symbols", cfg.Symbols, 1, min(maxSymbols, maxCells/max(used, 1))), arg.Range("Period", cfg.Period, 1, maxSymbols),
	); err != nil {
		return nil, err
	}
	if need := (cfg.Tx + cfg.Spacing - 1) / cfg.Spacing; need > min(cfg.Symbols, cfg.Period) {
		return nil, arg.Errorf("too few pilots: Symbols is %d and Period %d, want at least %d for %d antennas at Spacing %d",
			cfg.Symbols, cfg.Period, need, cfg.Tx, cfg.Spacing)
	}
	for t := range cfg.Tx {
		g.combs = append(g.combs, g.comb(t))
	}
	for cell := range cfg.Symbols * used {
		if owner := cell/used%cfg.Period*cfg.Spacing + cell%used%cfg.Spacing; owner >= cfg.Tx {
			g.data = append(g.data, cell)
		}
	}
	if len(g.data) == 0 {
		return nil, arg.Errorf("the pilots of %d antennas fill the frame, want a greater Spacing, Period or Symbols", cfg.Tx)
	}
	return g, nil
}

func (g *PilotGrid) comb(t int) (c PilotComb) {
	for symbol := t / g.cfg.Spacing; symbol < g.cfg.Symbols; symbol += g.cfg.Period {
		c.Symbols = append(c.Symbols, symbol)
	}
	for k := t % g.cfg.Spacing; k < len(g.carriers); k += g.cfg.Spacing {
		c.Subcarriers = append(c.Subcarriers, k)
	}
	// A chirp keeps the peak power of the pilots low.
	for i := range c.Subcarriers {
		phase := math.Pi * float64(i) * float64(i) / float64(len(c.Subcarriers))
		c.Values = append(c.Values, cmplx.Rect(math.Sqrt(float64(g.cfg.Tx)), phase))
	}
	return c
}

func (g *PilotGrid) made() error { return arg.Made(g != nil && g.data != nil, "PilotGrid") }

// Config returns the description, with its defaults filled in.
func (g *PilotGrid) Config() PilotGridConfig {
	if g == nil {
		return PilotGridConfig{}
	}
	return g.cfg
}

// Pilots returns a copy of each antenna's comb.
func (g *PilotGrid) Pilots() (combs []PilotComb) {
	for t := range g.Config().Tx {
		combs = append(combs, g.comb(t))
	}
	return combs
}

// DataCells returns a copy of the places of the data in a frame, in rising
// order: the OFDM symbol times the number of used subcarriers, plus the
// subcarrier.
func (g *PilotGrid) DataCells() []int {
	if g == nil {
		return nil
	}
	return slices.Clone(g.data)
}

// Insert returns one frame for each antenna, ready for [OFDM.Modulate]. x holds
// a vector of Tx symbols for each data cell.
func (g *PilotGrid) Insert(dst [][]complex128, x []complex128) ([][]complex128, error) {
	if err := g.made(); err != nil {
		return nil, err
	}
	tx, used := g.cfg.Tx, len(g.carriers)
	if len(x)%tx != 0 || len(x)/tx != len(g.data) {
		return nil, arg.Errorf("x has length %d, want %d symbols for each of %d data cells", len(x), tx, len(g.data))
	}
	dst, err := antennaRows(dst, tx, g.cfg.Symbols*used, "x", x)
	if err != nil {
		return nil, err
	}
	for t, frame := range dst {
		clear(frame)
		for i, cell := range g.data {
			frame[cell] = x[i*tx+t]
		}
		comb := &g.combs[t]
		for _, symbol := range comb.Symbols {
			for i, k := range comb.Subcarriers {
				frame[symbol*used+k] = comb.Values[i]
			}
		}
	}
	return dst, nil
}

// Extract returns a vector of len(y) samples for each data cell, ready for a
// detector. y holds one frame for each receive antenna, from [OFDM.Demodulate].
func (g *PilotGrid) Extract(dst []complex128, y [][]complex128) ([]complex128, error) {
	n, err := arg.Signal("y", y, len(y))
	if err := cmp.Or(g.made(), arg.Antennas("len(y)", len(y)), err, arg.Size("dst", n, len(y))); err != nil {
		return nil, err
	}
	if n != g.cfg.Symbols*len(g.carriers) {
		return nil, arg.Errorf("y has %d cells on each antenna, want %d symbols of %d", n, g.cfg.Symbols, len(g.carriers))
	}
	dst = buf.Resize(dst, len(g.data)*len(y))
	if err := checkApartFromAntennas(dst, y); err != nil {
		return nil, err
	}
	for r, frame := range y {
		for i, cell := range g.data {
			dst[i*len(y)+r] = frame[cell]
		}
	}
	return dst, nil
}

// Channels returns the matrix of each data cell, ready for a detector. h has
// shape [Symbols][Size][rx][Tx]: the response at all bins in each OFDM symbol,
// as package channel gives it.
func (g *PilotGrid) Channels(dst, h []complex128, rx int) ([]complex128, error) {
	if err := cmp.Or(g.made(), arg.Antennas("rx", rx), arg.Samples("h", h)); err != nil {
		return nil, err
	}
	links, size, used := rx*g.cfg.Tx, g.cfg.OFDM.Size(), len(g.carriers)
	if int64(len(h)) != int64(g.cfg.Symbols)*int64(size)*int64(links) {
		return nil, arg.Errorf("h has length %d, want %d symbols of %d matrices of %d×%d", len(h), g.cfg.Symbols, size, rx, g.cfg.Tx)
	}
	dst = buf.Resize(dst, len(g.data)*links)
	if err := arg.Apart(dst, "h", h); err != nil {
		return nil, err
	}
	start := 0 // of the present symbol's cells
	for i, cell := range g.data {
		for cell >= start+used {
			start, h = start+used, h[size*links:]
		}
		copy(dst[i*links:][:links], h[g.carriers[cell-start]*links:])
	}
	return dst, nil
}
