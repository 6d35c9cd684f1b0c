package sim

import "slices"

// A survey is what the saved records tell about one point.
type survey struct {
	// records are those that suit the limit on trials, sorted.
	records []record
	// tallies count the trials from 0 as far as records join without a gap.
	tallies []tally
	// rest is what may still be needed. It is empty if the tallies are final.
	rest span
}

// survey takes sorted records.
func (c *Config) survey(records []record) survey {
	// A short last batch draws other numbers than the start of a full one.
	records = slices.DeleteFunc(slices.Clone(records), func(r record) bool {
		return r.end > c.Trials || r.end < c.Trials && r.end%int64(c.Batch) != 0
	})
	s := survey{records: records, tallies: make([]tally, len(c.Counters)), rest: span{0, c.Trials}}
	reached := map[int64][]tally{0: s.tallies}
	for i, r := range records {
		if i > 0 && records[i-1].first < r.first {
			delete(reached, records[i-1].first)
		}
		if reached[r.first] == nil || reached[r.end] != nil {
			continue
		}
		sums := slices.Clone(reached[r.first])
		r.addTo(sums)
		switch {
		case c.enoughErrors(sums) && r.trials() > int64(c.Batch): // the point ends somewhere inside
			s.rest.end = min(s.rest.end, r.end)
		case c.enough(sums):
			return survey{tallies: sums, rest: span{r.end, r.end}}
		default:
			reached[r.end] = sums
			if r.end > s.rest.first {
				s.tallies, s.rest.first = sums, r.end
			}
		}
	}
	if c.Errors > 0 {
		sums := slices.Clone(s.tallies)
		for _, step := range s.tile(s.rest) {
			if step.addTo(sums); c.enoughErrors(sums) {
				s.rest.end = step.end
				break
			}
		}
	}
	return s
}

// tile covers a part of the rest. A record at its very start is one that
// survey found to run past the end of the point.
func (s survey) tile(part span) []step { return tile(startingAt(s.records, s.rest.first+1), part) }

// plan lays out what a share has to do at a point, given sorted records.
func (c *Config) plan(point float64, records []record, share Share) *course {
	s := c.survey(records)
	course := &course{
		cfg: c, point: point, shares: share.Count, limit: s.rest.end,
		base: s.tallies, tallies: slices.Clone(s.tallies), counting: cursor{trial: s.rest.first},
	}
	division := c.divide(point, share.Count)
	if share.Count == 1 {
		course.steps = s.wholeSteps(division)
	} else {
		course.steps = s.shareSteps(division, share.Index)
	}
	course.countSaved()
	return course
}

// wholeSteps fills every gap. It cuts them into pieces as a share would, so that
// a run with lower limits can use most of the records.
func (s survey) wholeSteps(d division) (steps []step) {
	for _, t := range s.tile(s.rest) {
		if t.saved {
			steps = append(steps, t)
			continue
		}
		for piece := range d.pieces(0, t.span) {
			steps = append(steps, step{record: record{span: piece}})
		}
	}
	return steps
}

// shareSteps fills the pieces of one share. It uses no record that crosses the
// edge of a piece, since the other shares could not rely on that.
func (s survey) shareSteps(d division, index int) (steps []step) {
	// The rest may start inside a record of a share that ran earlier, and which
	// will not come back to join the two.
	for _, r := range s.records {
		if r.first < s.rest.first && s.rest.first < r.end {
			if owner, piece := d.pieceAt(r.first); owner != index && r.end <= piece.end {
				steps = s.tile(r.within(s.rest))
				break
			}
		}
	}
	for piece := range d.pieces(index, s.rest) {
		parts := s.tile(piece)
		parts[0].opens = true
		steps = append(steps, parts...)
	}
	return steps
}
