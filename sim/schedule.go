package sim

import (
	"context"
	"runtime/debug"
	"sync"
	"time"
)

// A schedule deals out batches in order and counts them in that same order,
// however they finish. Batches dealt beyond the one that ends a point are
// thrown away, which is what makes early stopping reproducible.
type schedule struct {
	cfg *Config

	mu      sync.Mutex
	room    sync.Cond // signals that a ticket is free or the run has failed
	courses []*course
	current int // the course being dealt
	err     error

	// tickets is a ring that holds batches numbered counted to dealt-1. Its
	// size bounds how far a fast worker can run ahead of a slow one.
	tickets        []ticket
	counted, dealt int64
}

type ticket struct {
	record
	course   *course
	finished bool
	overdue  bool // it was finished but not counted at the last save
}

func newSchedule(cfg *Config, courses []*course) *schedule {
	s := &schedule{cfg: cfg, courses: courses, tickets: make([]ticket, 256+16*cfg.Workers)}
	s.room.L = &s.mu
	return s
}

// A chore is done at intervals while the workers run.
type chore struct {
	interval time.Duration
	do       func()
}

// run returns when the workers and chores have ended.
func (s *schedule) run(ctx context.Context, workers []*worker, chores ...chore) error {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	var working, helping sync.WaitGroup
	defer helping.Wait()
	defer cancel() // in case Progress panics
	for _, w := range workers {
		working.Go(func() { s.work(ctx, w) })
	}
	helping.Go(func() {
		working.Wait()
		close(done)
	})
	for _, c := range chores {
		helping.Go(func() { c.repeat(done) })
	}
	if s.cfg.Progress != nil {
		chore{100 * time.Millisecond, s.report}.repeat(done)
		s.report()
	}
	helping.Wait()
	return s.err
}

func (c chore) repeat(done <-chan struct{}) {
	ticker := time.NewTicker(c.interval)
	defer ticker.Stop()
	for {
		select {
		case <-done:
			return
		case <-ticker.C:
			c.do()
		}
	}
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
			err = w.run(t.course.point, t.span)
		}
		if err != nil {
			s.fail(err)
			break
		}
		t.tallies = append(t.tallies[:0], w.tallies...)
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
		for ; s.counted < s.dealt && s.ticket(s.counted).finished; s.counted++ {
			t := s.ticket(s.counted)
			t.course.count(t.record)
		}
		s.room.Broadcast()
	}
	for s.err == nil && s.dealt-s.counted == int64(len(s.tickets)) {
		s.room.Wait()
	}
	for ; s.err == nil && s.current < len(s.courses); s.current++ {
		if batch, ok := s.courses[s.current].deal(); ok {
			t := s.ticket(s.dealt)
			*t = ticket{record: record{batch, t.tallies}, course: s.courses[s.current]}
			s.dealt++
			return t
		}
	}
	return nil
}

func (s *schedule) ticket(n int64) *ticket { return &s.tickets[n%int64(len(s.tickets))] }

func (s *schedule) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err == nil {
		s.err = err
	}
	s.room.Broadcast()
}

func (s *schedule) report() {
	var p Progress
	s.mu.Lock()
	for _, c := range s.courses {
		p.Trials += c.tallies[0].trials
		p.Fraction += c.fraction()
	}
	s.mu.Unlock()
	p.Fraction /= float64(len(s.courses))
	s.cfg.Progress(p)
}
