package sim

import (
	"cmp"
	"context"
	"log"
	"os"
	"slices"
	"time"
)

// saveInterval leaves time to save within a second a batch that had to wait
// for one save to find it overdue. Only tests change it.
var saveInterval = 400 * time.Millisecond

// A resumption is a run with a State.
type resumption struct {
	cfg     *Config
	header  header
	points  []float64
	found   *contents
	journal *journal
}

func resume(ctx context.Context, cfg *Config, newLink func() (Link, error)) ([]Curve, error) {
	r, err := openState(cfg)
	if err != nil {
		return nil, err
	}
	courses := make([]*course, len(r.points))
	for i, point := range r.points {
		courses[i] = r.plan(point, r.found.records[point])
	}
	if cfg.State.Merge && !allDone(courses) {
		return nil, cfg.incomplete(courses, r.found)
	}
	var workers []*worker
	if !allDone(courses) {
		if workers, err = hire(cfg, newLink); err != nil {
			return nil, err
		}
	}

	// A whole run goes on until the records alone give the result. That takes
	// another pass if a point turns out to end inside a saved record.
	for {
		if err := r.pass(ctx, courses, workers); err != nil || workers == nil || r.header.share != wholeRun {
			return cfg.curves(courses), err
		}
		for i, point := range r.points {
			records, err := sortRecords(point, slices.Concat(r.found.records[point], r.journal.ledger(point).records))
			if err != nil {
				return nil, err
			}
			courses[i] = r.plan(point, records)
		}
		if allDone(courses) {
			workers = nil
		}
	}
}

func openState(cfg *Config) (*resumption, error) {
	state := cfg.State
	share, err := state.OwnShare()
	if err != nil {
		return nil, err
	}
	if !state.Merge {
		if err := os.MkdirAll(state.Dir, 0o777); err != nil {
			return nil, arg.Errorf("making the folder for the state: %w", err)
		}
	}
	r := &resumption{cfg: cfg, points: cfg.distinctPoints(), header: header{state.Link, cfg.Seed, cfg.Batch, cfg.Counters, share}}
	if r.found, err = readFolder(state.Dir, r.header, r.points, cfg.Errors > 0 && share.Count <= 128); err != nil {
		return nil, err
	}
	for _, damage := range r.found.damage {
		if state.Damaged == nil {
			log.Print(damage)
		} else {
			state.Damaged(damage)
		}
	}
	r.journal, err = newJournal(state.Dir, r.header, r.found)
	return r, err
}

func (r *resumption) plan(point float64, records []record) *course {
	course := r.cfg.plan(point, records, r.header.share)
	course.ledger = r.journal.ledger(point)
	return course
}

// pass runs the courses and saves them.
func (r *resumption) pass(ctx context.Context, courses []*course, workers []*worker) error {
	s := newSchedule(r.cfg, courses)
	mends := slices.ContainsFunc(r.journal.older, func(f olderFile) bool { return f.damaged })
	// Even a share with nothing to do leaves a file, so that a merge knows of it.
	signs := r.header.share != wholeRun && len(r.journal.older) == 0
	if r.cfg.State.Merge || workers == nil && !mends && !signs {
		return s.run(ctx, nil)
	}
	if err := r.journal.save(s, false); err != nil {
		return err
	}
	chores := []chore{{saveInterval, func() {
		if err := r.journal.save(s, false); err != nil {
			s.fail(err)
		}
	}}}
	if n := time.Duration(r.header.share.Count); n > 1 && r.cfg.Errors > 0 {
		// All shares together read at most 1000 files a second.
		chores = append(chores, chore{max(n*n*time.Millisecond, time.Second), func() { r.watch(s) }})
	}
	err := s.run(ctx, workers, chores...)
	return cmp.Or(r.journal.save(s, true), err)
}

// watch ends each point where the shares together have saved enough errors.
func (r *resumption) watch(s *schedule) {
	found, err := readFolder(r.cfg.State.Dir, r.header, r.points, true)
	if err != nil {
		return // the share can finish without, and the merge reports the fault
	}
	for _, c := range s.courses {
		limit := r.cfg.survey(found.records[c.point]).rest.end
		s.mu.Lock()
		c.limit = min(c.limit, limit)
		s.mu.Unlock()
	}
}
