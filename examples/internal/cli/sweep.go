package cli

import (
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"io"
	"strconv"

	"github.com/baseband/baseband/sim"
)

// defaultBudget serves a sweep with neither -trials nor -errors.
var defaultBudget = Budget{Trials: 100_000, Errors: 1000}

func (e Example) sweep(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := flag.NewFlagSet(e.Name, flag.ContinueOnError)
	m := meter{ctx: ctx, example: e.Name, stderr: stderr}
	m.declare(flags)
	var points []float64
	flags.Func("snr", "`LIST` of SNRs in dB, as 0,5,10 or start:step:stop; each gets 1000 errors or 100000 trials by default", func(text string) (err error) {
		points, err = ParseList(text)
		return err
	})
	newLink := e.Flags(flags)
	if err := e.parse(flags, args, stdout); err != nil {
		return err
	}
	if points == nil {
		return errors.New("-snr is missing, want a list such as 0,5,10 or 0:2:20")
	}
	link, err := newLink()
	if err != nil {
		return err
	}
	if err := m.findShare(); err != nil {
		return err
	}

	rows := [][]string{{"snr_db", "metric", "rate", "stderr", "low", "high", "errors", "total", "trials"}}
	if link.Compute != nil {
		if m.sharing() {
			return m.reportShare() // the merge computes it
		}
		for _, snr := range points {
			rate, err := link.Compute(snr)
			if err != nil {
				return err
			}
			rows = append(rows, []string{Number(snr), link.Counters[0].Name, Number(rate), "", "", "", "", "", ""})
		}
		return csv.NewWriter(stdout).WriteAll(rows)
	}

	if m.budget == (Budget{}) {
		m.budget = defaultBudget
	}
	curves, err := m.measure("sweep", "", link, points, m.budget)
	if err != nil {
		return err
	}
	if m.sharing() {
		return m.reportShare()
	}
	for i := range points {
		for _, curve := range curves {
			rows = append(rows, sweepRow(curve.Name, curve.Estimates[i]))
		}
	}
	return csv.NewWriter(stdout).WriteAll(rows)
}

func sweepRow(metric string, e sim.Estimate) []string {
	count := func(n int64) string { return strconv.FormatInt(n, 10) }
	return []string{
		Number(e.Point), metric, Number(e.Rate), Number(e.StdErr), Number(e.Low), Number(e.High),
		count(e.Errors), count(e.Total), count(e.Trials),
	}
}

// Number formats v with all its digits.
func Number(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
