package cli

import (
	"context"
	"flag"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/baseband/baseband/sim"
)

// Budget limits the work at each point, as in [sim.Config].
type Budget struct{ Trials, Errors int64 }

// A meter runs links under the flags that both forms share.
type meter struct {
	ctx     context.Context
	example string
	stderr  io.Writer
	budget  Budget // from the command line; zero where not given
	seed    uint64
	workers int
	state   sim.State
}

func (m *meter) declare(flags *flag.FlagSet) {
	countVar(flags, &m.budget.Trials, "trials", "run `N` trials at each point, or at most N with -errors")
	countVar(flags, &m.budget.Errors, "errors", "stop a point after `N` errors")
	flags.Uint64Var(&m.seed, "seed", 1, "seed of the random streams")
	flags.IntVar(&m.workers, "workers", 0, "number of threads, which never changes the result (default all cores)")
	m.declareState(flags)
}

// measure keeps the link's state, if any, in the given folder under -state.
func (m *meter) measure(label, folder string, link Link, points []float64, budget Budget) ([]sim.Curve, error) {
	cfg := sim.Config{
		Points: points, Counters: link.Counters, Batch: link.Batch,
		Trials: budget.Trials, Errors: budget.Errors, Seed: m.seed, Workers: m.workers,
		State: m.stateOf(link, folder),
	}
	if f, ok := m.stderr.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		const steps = 1000
		bar := progressbar.NewOptions(steps, progressbar.OptionSetWriter(f), progressbar.OptionSetDescription(label),
			progressbar.OptionClearOnFinish(), progressbar.OptionThrottle(100*time.Millisecond))
		// A terminal that cannot show progress is no reason to stop.
		defer func() { _ = bar.Finish() }()
		cfg.Progress = func(p sim.Progress) { _ = bar.Set(int(p.Fraction * steps)) }
	}
	return sim.Run(m.ctx, cfg, link.New)
}
