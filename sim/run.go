package sim

import (
	"context"
	"sync"
	"time"
)

// Run measures a link at every point and returns a curve for each counter.
//
// It calls newLink once for each worker, one call at a time. If a link fails
// or panics, or ctx ends, the run stops after the batches under way, and Run
// returns the error together with what had been counted.
func Run(ctx context.Context, cfg Config, newLink func() (Link, error)) ([]Curve, error) {
	cfg, err := cfg.resolve()
	switch {
	case err != nil:
		return nil, err
	case ctx == nil:
		return nil, arg.Errorf("ctx is nil, want a context")
	case newLink == nil:
		return nil, arg.Errorf("newLink is nil, want a function")
	}
	workers := make([]*worker, cfg.Workers)
	for i := range workers {
		if workers[i], err = hire(&cfg, newLink); err != nil {
			return nil, err
		}
	}

	plan := newSchedule(&cfg)
	var group sync.WaitGroup
	for _, w := range workers {
		group.Go(func() { plan.work(ctx, w) })
	}
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()

	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for running := true; running; {
		select {
		case <-done:
			running = false
		case <-ticker.C:
		}
		if cfg.Progress != nil {
			cfg.Progress(plan.progress())
		}
	}
	return plan.curves(), plan.err
}

func hire(cfg *Config, newLink func() (Link, error)) (w *worker, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = arg.Errorf("newLink panicked: %v", p)
		}
	}()
	link, err := newLink()
	if err != nil {
		return nil, err
	}
	if link == nil {
		return nil, arg.Errorf("newLink returned nil, want a Link")
	}
	return newWorker(cfg, link), nil
}
