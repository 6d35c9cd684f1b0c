package detector

import (
	"cmp"

	"github.com/baseband/baseband/internal/banded"
	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/modem"
)

// BlockQRMConfig describes a [BlockQRM].
type BlockQRMConfig struct {
	// Constellation is what the link sends.
	Constellation *modem.Constellation

	// Size is the number of symbols in a block, 1 to 4096.
	Size int

	// Pick is how many of them are decided, from the first on. The default is
	// all. The search stops L-1 symbols later, where the last echo ends.
	Pick int

	// K is the number of paths kept, 1 to 65536, with K·Size at most 2²⁴.
	K int

	// MMSE regularises the factorisation by n0, which helps a short list. The
	// metric of a whole path is corrected to that of ML.
	MMSE bool
}

// BlockQRM detects blocks of a single-carrier link by QR decomposition and the
// M-algorithm. The streams are the Size symbols of a block, and the antennas
// the Size+L-1 samples that they reach through L taps:
//
//	y[n] = Σ taps[l]·x[n-l] + w[n],  x zero outside the block.
//
// It works on the band of [decomp.ConvolutionQR], so its cost is linear in
// Size. Symbols are decided in the order sent, and what is left of a following
// block disturbs the first ones least. With all of a block picked and K at
// least M^(Size-1), for M points, it is ML.
//
// L is 1 to 1024, with K·L at most 2²². Goroutines may not share a BlockQRM.
type BlockQRM struct {
	cfg               BlockQRMConfig
	prepared, scratch *banded.QRM
	ready             bool
}

// NewBlockQRM returns a block detector.
func NewBlockQRM(cfg BlockQRMConfig) (*BlockQRM, error) {
	cfg.Pick = cmp.Or(cfg.Pick, cfg.Size)
	if err := cmp.Or(
		arg.Made(cfg.Constellation.Size() > 0, "Constellation"),
		banded.CheckQRM(arg, cfg.Size, cfg.K), arg.Range("Pick", cfg.Pick, 1, cfg.Size),
	); err != nil {
		return nil, err
	}
	search := func() *banded.QRM { return banded.NewQRM(cfg.Constellation.Points(), cfg.Size, cfg.K, cfg.MMSE) }
	return &BlockQRM{cfg: cfg, prepared: search(), scratch: search()}, nil
}

func (d *BlockQRM) made() error { return arg.Made(d != nil && d.scratch != nil, "BlockQRM") }

// Detect returns Pick labels for each window of Size+L-1 samples in y, all of
// which met the same taps.
func (d *BlockQRM) Detect(dst []int, taps, y []complex128, n0 float64) ([]int, error) {
	if err := d.made(); err != nil {
		return nil, err
	}
	if err := d.scratch.Check(arg, taps, n0); err != nil {
		return nil, err
	}
	d.scratch.Prepare(taps, n0)
	return d.decide(dst, d.scratch, y)
}

// Prepare works out and keeps the factors of a channel.
func (d *BlockQRM) Prepare(taps []complex128, n0 float64) error {
	if err := d.made(); err != nil {
		return err
	}
	err := d.prepared.Check(arg, taps, n0)
	if d.ready = err == nil; d.ready {
		d.prepared.Prepare(taps, n0)
	}
	return err
}

// DetectPrepared is Detect on the prepared channel.
func (d *BlockQRM) DetectPrepared(dst []int, y []complex128) ([]int, error) {
	if err := d.made(); err != nil {
		return nil, err
	}
	if !d.ready {
		return nil, errUnprepared()
	}
	return d.decide(dst, d.prepared, y)
}

func (d *BlockQRM) decide(dst []int, search *banded.QRM, y []complex128) ([]int, error) {
	window, pick := d.cfg.Size+search.Taps()-1, d.cfg.Pick
	blocks := len(y) / window
	if err := cmp.Or(arg.Multiple("y", len(y), window), arg.Size("dst", blocks, pick), arg.Samples("y", y)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, blocks*pick)
	for i := range blocks {
		search.Decide(dst[i*pick:][:pick], y[i*window:][:window])
	}
	return dst, nil
}
