package sim

import (
	"context"
	"runtime/debug"
	"slices"
	"sync"
)

// A schedule deals out batches in order and counts them in that same order,
// however they finish. Batches dealt beyond the one that ends a point are
// thrown away, which is what makes early stopping reproducible.
type schedule struct {
	cfg *Config

	mu      sync.Mutex
	room    sync.Cond // signals that a ticket is free or the run has failed
	points  []pointState
	current int // the point being dealt
	err     error

	// tickets is a ring that holds batches numbered counted to dealt-1. Its
	// size bounds how far a fast worker can run ahead of a slow one.
	tickets        []ticket
	counted, dealt int64
}

type pointState struct {
	tallies []tally // by counter
	batches int64   // dealt so far
	done    bool
}

type ticket struct {
	point    int
	batch    int64
	finished bool
	tallies  []tally
}

func newSchedule(cfg *Config) *schedule {
	s := &schedule{cfg: cfg, points: make([]pointState, len(cfg.Points)), tickets: make([]ticket, 256+16*cfg.Workers)}
	s.room.L = &s.mu
	for i := range s.points {
		s.points[i].tallies = make([]tally, len(cfg.Counters))
	}
	for i := range s.tickets {
		s.tickets[i].tallies = make([]tally, len(cfg.Counters))
	}
	return s
}

// work runs batches on w until none is left or the run fails.
func (s *schedule) work(ctx context.Context, w *worker) {
	returned := false
	defer func() {
		if p := recover(); p != nil {
			s.fail(arg.Errorf("the link panicked at point %g: %v\n%s", w.batch.Point, p, debug.Stack()))
		} else if !returned {
			s.fail(arg.Errorf("the link ended its goroutine at point %g", w.batch.Point))
		}
	}()
	for t := s.exchange(nil); t != nil; t = s.exchange(t) {
		err := ctx.Err()
		if err == nil {
			err = w.run(s.cfg.Points[t.point], t.batch)
		}
		if err != nil {
			s.fail(err)
			break
		}
		copy(t.tallies, w.tallies)
	}
	returned = true
}

// exchange hands in a finished ticket, if any, for the next, or for nil at the
// end.
func (s *schedule) exchange(finished *ticket) *ticket {
	s.mu.Lock()
	defer s.mu.Unlock()
	if finished != nil {
		finished.finished = true
		s.count()
	}
	for s.err == nil && s.dealt-s.counted == int64(len(s.tickets)) {
		s.room.Wait()
	}
	for ; s.err == nil && s.current < len(s.points); s.current++ {
		if p := &s.points[s.current]; !p.done && p.batches*int64(s.cfg.Batch) < s.cfg.Trials {
			t := s.ticket(s.dealt)
			t.point, t.batch, t.finished = s.current, p.batches, false
			p.batches++
			s.dealt++
			return t
		}
	}
	return nil
}

func (s *schedule) ticket(n int64) *ticket { return &s.tickets[n%int64(len(s.tickets))] }

// count adds up the finished tickets that are next in line.
func (s *schedule) count() {
	for ; s.counted < s.dealt && s.ticket(s.counted).finished; s.counted++ {
		t := s.ticket(s.counted)
		if p := &s.points[t.point]; !p.done {
			for c := range p.tallies {
				p.tallies[c].add(t.tallies[c])
			}
			p.done = s.cfg.enough(p.tallies)
		}
	}
	s.room.Broadcast()
}

func (s *schedule) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err == nil {
		s.err = err
	}
	s.room.Broadcast()
}

// enough reports whether a point with these tallies has met a limit.
func (c *Config) enough(tallies []tally) bool {
	short := func(t tally) bool { return t.errors < c.Errors }
	return tallies[0].trials >= c.Trials || c.Errors > 0 && !slices.ContainsFunc(tallies, short)
}

func (s *schedule) progress() Progress {
	s.mu.Lock()
	defer s.mu.Unlock()
	var p Progress
	for _, point := range s.points {
		byErrors := 0.0
		if s.cfg.Errors > 0 {
			byErrors = 1
			for _, t := range point.tallies {
				byErrors = min(byErrors, float64(t.errors)/float64(s.cfg.Errors))
			}
		}
		p.Trials += point.tallies[0].trials
		p.Fraction += max(byErrors, float64(point.tallies[0].trials)/float64(s.cfg.Trials))
	}
	p.Fraction /= float64(len(s.points))
	return p
}

func (s *schedule) curves() []Curve {
	curves := make([]Curve, len(s.cfg.Counters))
	for c, counter := range s.cfg.Counters {
		curves[c] = Curve{Name: counter.Name, Estimates: make([]Estimate, len(s.points))}
		for i, point := range s.points {
			curves[c].Estimates[i] = point.tallies[c].estimate(s.cfg.Points[i], counter.PerTrial)
		}
	}
	return curves
}
