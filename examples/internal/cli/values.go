package cli

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const maxPoints = 1 << 16

// Range returns start, start+step, … up to stop, rounded so that 0.1 steps
// give the numbers that a person would type.
func Range(start, step, stop float64) []float64 {
	var points []float64
	for i := 0.0; i <= (stop-start)/step+1e-9 && i < maxPoints; i++ {
		v := start + i*step
		if math.Abs(v) < 1e6 {
			v = math.Round(v*1e9) / 1e9
		}
		points = append(points, plainZero(v))
	}
	return points
}

// plainZero turns -0 into 0.
func plainZero(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}

// ParseList reads numbers and start:step:stop ranges with commas between them.
func ParseList(text string) ([]float64, error) {
	var list []float64
	for item := range strings.SplitSeq(text, ",") {
		var v []float64
		for field := range strings.SplitSeq(item, ":") {
			x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
			if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
				return nil, fmt.Errorf("%q is not a finite number", field)
			}
			if math.Abs(x) > 1e300 {
				return nil, fmt.Errorf("%q is too large", field)
			}
			v = append(v, plainZero(x))
		}
		switch {
		case len(v) == 1:
			list = append(list, v[0])
		case len(v) != 3:
			return nil, fmt.Errorf("%q is not start:step:stop", item)
		case math.Abs(v[1]) < 1e-6 || (v[2]-v[0])/v[1] < 0:
			return nil, fmt.Errorf("the step of %q does not lead from start to stop", item)
		default:
			list = append(list, Range(v[0], v[1], v[2])...)
		}
		if len(list) >= maxPoints {
			return nil, fmt.Errorf("it has %d values or more, want fewer", maxPoints)
		}
	}
	return list, nil
}

// parseCount reads a positive whole number, also in the form 1e6.
func parseCount(text string) (int64, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		if n >= 1 && n <= 1e18 {
			return n, nil
		}
	} else if v, err := strconv.ParseFloat(text, 64); err == nil && v >= 1 && v <= 1e18 && v == math.Trunc(v) {
		return int64(v), nil
	}
	return 0, errors.New("want a whole number from 1 to 1e18")
}

func countVar(flags *flag.FlagSet, n *int64, name, usage string) {
	flags.Func(name, usage, func(text string) (err error) {
		*n, err = parseCount(text)
		return err
	})
}

// Choice declares a flag that takes one of the given words. The first is the
// default.
func Choice(flags *flag.FlagSet, name, usage string, words ...string) *string {
	value, list := words[0], strings.Join(words, ", ")
	flags.Func(name, fmt.Sprintf("%s: %s (default %s)", usage, list, value), func(text string) error {
		if !slices.Contains(words, text) {
			return fmt.Errorf("want one of %s", list)
		}
		value = text
		return nil
	})
	return &value
}

// Numbered reports whether word is prefix followed by digits, as kbest16 is,
// and returns their value.
func Numbered(word, prefix string) (int, bool) {
	digits, ok := strings.CutPrefix(word, prefix)
	n, err := strconv.ParseUint(digits, 10, 31)
	return int(n), ok && err == nil
}

// Given reports whether the command line set a flag.
func Given(flags *flag.FlagSet, name string) (given bool) {
	flags.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	return given
}
