package sim

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// incomplete explains why the courses of a merge are not all done.
func (c *Config) incomplete(courses []*course, found *contents) error {
	shares, most := 1, -1.0 // the division that has done most
	for count, trials := range found.trials {
		if count > 1 && (trials > most || trials == most && count < shares) {
			shares, most = count, trials
		}
	}
	missing := make([]bool, shares)
	var open []float64
	for _, course := range courses {
		if !course.done {
			open = append(open, course.point)
			division := c.divide(course.point, shares)
			for _, gap := range holes(found.records[course.point], span{course.base[0].trials, course.likelyEnd()}) {
				division.markOwners(missing, gap)
			}
		}
	}

	what := fmt.Sprintf("the saved counts at point %g do not end where these limits do", open[0])
	switch list := listIndices(missing); {
	case len(found.trials) == 0 && len(found.damage) > 0:
		what = "all that is saved there is damaged"
	case len(found.trials) == 0:
		what = "nothing is saved there"
	case list == "":
	case shares == 1:
		what = fmt.Sprintf("trials are missing at point %g", open[0])
	case strings.ContainsAny(list, ",-"):
		what = fmt.Sprintf("shares %s of %d are missing or unfinished (counting from 0)", list, shares)
	default:
		what = fmt.Sprintf("share %s/%d is missing or unfinished (counting from 0)", list, shares)
	}
	return arg.Errorf("%w in %s: %s; a run without merging finishes it", ErrIncomplete, c.State.Dir, what)
}

// likelyEnd estimates from the saved records where the point will end. Shares
// that stopped beyond it are not to blame.
func (c *course) likelyEnd() int64 {
	sums := slices.Clone(c.base)
	for _, s := range c.steps {
		if s.saved {
			s.addTo(sums)
		}
	}
	if errors := fewestErrors(sums); c.cfg.Errors > 0 && errors > 0 {
		if end := float64(sums[0].trials) * float64(c.cfg.Errors) / float64(errors); end < float64(c.limit) {
			return max(int64(end), c.base[0].trials+1)
		}
	}
	return c.limit
}

// holes returns the parts of a span that none of the sorted records touches.
func holes(records []record, whole span) (gaps []span) {
	for _, r := range records {
		if end := min(r.first, whole.end); whole.first < end {
			gaps = append(gaps, span{whole.first, end})
		}
		whole.first = max(whole.first, r.end)
	}
	if whole.trials() > 0 {
		gaps = append(gaps, whole)
	}
	return gaps
}

func (d division) markOwners(owners []bool, gap span) {
	for n := int64(0); n < d.shares && gap.trials() > 0; n++ {
		index, piece := d.pieceAt(gap.first)
		owners[index], gap.first = true, piece.end
	}
}

// listIndices writes the true indices as sbatch reads them: 0,3-5.
func listIndices(set []bool) string {
	var items []string
	for i := 0; i < len(set); i++ {
		if !set[i] {
			continue
		}
		item, first := strconv.Itoa(i), i
		for i+1 < len(set) && set[i+1] {
			i++
		}
		if i > first+1 {
			item += "-" + strconv.Itoa(i)
		} else {
			i = first
		}
		items = append(items, item)
	}
	return strings.Join(items, ",")
}
