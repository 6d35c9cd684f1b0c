package sim

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"github.com/baseband/baseband/internal/buf"
)

// Link runs the trials of a batch and fills in their errors. Each worker has a
// Link of its own, which may keep buffers between calls. Its errors must
// depend on the batch alone, and not on earlier calls.
type Link func(*Batch) error

// Batch is a run of consecutive trials at one point. It is valid during one
// call of a [Link].
type Batch struct {
	// Point is the value from [Config.Points].
	Point float64
	// First is the number of the batch's first trial at this point.
	First int64
	// Trials is the number of trials to run.
	Trials int
	// Rand is the source of all the batch's randomness.
	Rand *rand.Rand
	// Errors[c][t] takes the errors of counter c in trial t. It starts zero.
	Errors [][]int
}

// A worker runs batches through one link.
type worker struct {
	cfg     *Config
	link    Link
	stream  rand.ChaCha8
	rand    *rand.Rand
	batch   Batch
	rows    [][]int
	errors  []int
	tallies []tally
	_       [64]byte // keeps the streams of two workers off one cache line
}

func newWorker(cfg *Config, link Link) *worker {
	w := &worker{
		cfg:     cfg,
		link:    link,
		rows:    make([][]int, len(cfg.Counters)),
		tallies: make([]tally, len(cfg.Counters)),
	}
	w.rand = rand.New(&w.stream)
	return w
}

// run simulates one batch at a point, and leaves its counts in w.tallies.
func (w *worker) run(point float64, batch span) error {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[0:], w.cfg.Seed)
	binary.LittleEndian.PutUint64(key[8:], math.Float64bits(point))
	binary.LittleEndian.PutUint64(key[16:], uint64(batch.first/int64(w.cfg.Batch)))
	w.stream.Seed(key)

	trials := int(batch.trials())
	w.errors = buf.Resize(w.errors, len(w.rows)*trials)
	clear(w.errors)
	for c := range w.rows {
		w.rows[c] = w.errors[c*trials : (c+1)*trials : (c+1)*trials]
	}
	w.batch = Batch{Point: point, First: batch.first, Trials: trials, Rand: w.rand, Errors: w.rows}
	if err := w.link(&w.batch); err != nil {
		return arg.Errorf("at point %g: %w", point, err)
	}

	if len(w.batch.Errors) != len(w.rows) {
		return arg.Errorf("the link left %d rows of Errors, want %d", len(w.batch.Errors), len(w.rows))
	}
	for c, counter := range w.cfg.Counters {
		row := w.batch.Errors[c]
		if len(row) != trials {
			return arg.Errorf("the link left %d trials in Errors[%d], want %d", len(row), c, trials)
		}
		w.tallies[c] = tallyOf(row)
		if w.tallies[c].burst > uint64(counter.PerTrial) {
			return arg.Errorf("the link counted %d errors in one trial of Counters[%d], want 0 to %d",
				int64(w.tallies[c].burst), c, counter.PerTrial)
		}
	}
	return nil
}
