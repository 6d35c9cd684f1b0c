package sim

import (
	"math"
	"slices"
)

// A course is the work at one point: steps that are simulated or taken from
// saved records, in the order of their trials.
type course struct {
	cfg     *Config
	point   float64
	shares  int // that divide the trials
	steps   []step
	limit   int64   // no trial from here on can be needed
	base    []tally // of the saved trials before the first step
	tallies []tally // of those and the steps counted so far
	ledger  *ledger // takes what is simulated; nil without a state
	done    bool

	counting, dealing cursor
}

type step struct {
	record
	saved bool // the record has its counts already
	opens bool // a piece of a share starts here
}

type cursor struct {
	step  int
	trial int64
}

func (c *Config) plainCourse(point float64) *course {
	return &course{
		cfg: c, point: point, shares: 1, limit: c.Trials,
		steps: []step{{record: record{span: span{0, c.Trials}}}},
		base:  make([]tally, len(c.Counters)), tallies: make([]tally, len(c.Counters)),
	}
}

// deal returns the next batch to simulate.
func (c *course) deal() (batch span, ok bool) {
	for at := &c.dealing; !c.done && at.step < len(c.steps); at.step++ {
		s := c.steps[at.step]
		if first := max(at.trial, s.first); !s.saved && first < min(s.end, c.limit) {
			at.trial = min(first+int64(c.cfg.Batch), s.end)
			return span{first, at.trial}, true
		}
	}
	return span{}, false
}

// count takes the batches in the order in which they were dealt.
func (c *course) count(batch record) {
	if c.done {
		return
	}
	s := c.steps[c.counting.step]
	decisive := c.shares > 1 && c.mayEndPoint(batch)
	c.add(batch)
	if c.ledger != nil {
		if decisive || c.done {
			// A record is counted whole or not at all, so the last batch of a
			// point needs one to itself.
			c.ledger.addAlone(batch)
		} else {
			c.ledger.add(batch, batch.first == s.first || batch.trials() < int64(c.cfg.Batch))
		}
	}
	if batch.end == s.end {
		c.counting.step++
		c.countSaved()
	}
}

func (c *course) add(r record) {
	r.addTo(c.tallies)
	c.counting.trial = r.end
	c.done = c.cfg.enough(c.tallies)
}

// countSaved moves on to the next step that must be simulated.
func (c *course) countSaved() {
	for at := &c.counting; !c.done; at.step++ {
		switch {
		case at.step == len(c.steps) || c.steps[at.step].opens && c.hasQuota():
			c.done = true
		case c.steps[at.step].saved:
			c.add(c.steps[at.step].record)
		default:
			return
		}
	}
}

// hasQuota reports whether this share has so much more than its part of the
// wanted errors that all shares together are nearly sure to have enough. It
// only saves work: a wrong guess leaves a gap, and never a wrong count.
func (c *course) hasQuota() bool {
	for k, t := range c.tallies {
		part := float64(c.cfg.Errors-c.base[k].errors) / float64(c.shares)
		burst := t.squares.float() / float64(max(t.errors, 1))
		if part > 0 && float64(t.errors-c.base[k].errors) <= part+5*math.Sqrt(part*burst)+2*float64(t.burst) {
			return false
		}
	}
	return c.cfg.Errors > 0
}

// Up to fewRecords at a point, a share allows for any counter being the last to
// get its errors, and up to manyRecords only for those that lag.
const fewRecords, manyRecords = 128, 2048

// mayEndPoint guesses whether the errors of all shares could reach the limit
// in this batch.
func (c *course) mayEndPoint(batch record) bool {
	records, fewest := len(c.ledger.records), fewestErrors(c.tallies)
	for k, t := range c.tallies {
		if batch.tallies[k].errors > 0 && t.errors < c.cfg.Errors &&
			(records < fewRecords || records < manyRecords && t.errors/2 <= fewest) {
			return true
		}
	}
	return false
}

func (c *course) fraction() float64 {
	if c.done || c.counting.trial >= c.limit {
		return 1
	}
	fraction := float64(c.counting.trial) / float64(c.limit)
	if c.cfg.Errors > 0 {
		before := float64(fewestErrors(c.base))
		errors := before + (float64(fewestErrors(c.tallies))-before)*float64(c.shares)
		fraction = max(fraction, min(errors/float64(c.cfg.Errors), 1))
	}
	return fraction
}

func allDone(courses []*course) bool {
	return !slices.ContainsFunc(courses, func(c *course) bool { return !c.done })
}
