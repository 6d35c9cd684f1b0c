package equalizer_test

import (
	"fmt"
	"log"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

// rakeFilter returns (HᴴH + n0·I)⁻¹Hᴴr and the gain of each stream, from the
// real form of the problem.
func rakeFilter(h, r []complex128, tx int, n0 float64) ([]complex128, []float64) {
	a, b := mat.NewDense(2*len(r), 2*tx, nil), mat.NewVecDense(2*len(r), nil)
	for i, v := range r {
		b.SetVec(2*i, real(v))
		b.SetVec(2*i+1, imag(v))
		for j, v := range h[i*tx:][:tx] {
			a.Slice(2*i, 2*i+2, 2*j, 2*j+2).(*mat.Dense).Copy(mat.NewDense(2, 2, []float64{real(v), -imag(v), imag(v), real(v)}))
		}
	}
	var gram, filter, passed mat.Dense
	var out mat.VecDense
	gram.Mul(a.T(), a)
	gram.Add(&gram, mat.NewDiagDense(2*tx, slices.Repeat([]float64{n0}, 2*tx)))
	testkit.Must(0, filter.Solve(&gram, a.T()))
	passed.Mul(&filter, a)
	out.MulVec(&filter, b)
	x, gain := make([]complex128, tx), make([]float64, tx)
	for j := range tx {
		x[j], gain[j] = complex(out.AtVec(2*j), out.AtVec(2*j+1)), passed.At(2*j, 2*j)
	}
	return x, gain
}

// rakeByDefinition combines one symbol's fingers r, whose taps are h.
func rakeByDefinition(cfg equalizer.RakeConfig, h, r []complex128, n0 float64) []complex128 {
	rows := cfg.Rx
	switch cfg.Combining {
	case equalizer.JointMMSE:
		rows = len(r)
	case equalizer.MaximalRatio:
		n0 = 1e14 // in heavy noise MMSE is the matched filter
	}
	sum, total := make([]complex128, cfg.Tx), make([]complex128, cfg.Tx)
	for i := 0; i < len(r); i += rows {
		x, gain := rakeFilter(h[i*cfg.Tx:], r[i:i+rows], cfg.Tx, n0)
		for j := range x {
			sum[j], total[j] = sum[j]+x[j], total[j]+complex(gain[j], 0)
		}
	}
	for j := range sum {
		sum[j] /= total[j]
	}
	return sum
}

func TestRakeEqualsItsDefinition(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
			spreader := testkit.Must(modem.NewSpreader(testkit.Must(modem.MSequence(nil, 2+r.IntN(3)))))
			cfg := equalizer.RakeConfig{
				Tx: 1 + r.IntN(3), Rx: 1 + r.IntN(3), Spreader: spreader, Len: 1 + r.IntN(4), Combining: equalizer.Combining(r.IntN(3)),
			}
			delays := []int{0, 1, 2, 3}[:cfg.Len]
			if r.IntN(2) == 0 {
				delays = slices.Sorted(slices.Values(r.Perm(cfg.Len)[r.IntN(cfg.Len):]))
				cfg.Delays = delays
			}
			code, sets, run, links, n0 := spreader.Code(), 1+r.IntN(7), 1+r.IntN(2), cfg.Rx*cfg.Tx, 0.01+r.Float64()
			taps, y := testkit.Gaussian(r, sets*cfg.Len*links), make([][]complex128, cfg.Rx)
			for a := range y {
				y[a] = testkit.Gaussian(r, sets*run*len(code)+cfg.Len-1)
			}
			var want []complex128
			for s := range sets * run {
				var h, fingers []complex128
				for _, l := range delays {
					h = append(h, taps[(s/run*cfg.Len+l)*links:][:links]...)
					for _, antenna := range y {
						var sum complex128
						for k, c := range code {
							sum += complex(c, 0) * antenna[s*len(code)+l+k]
						}
						fingers = append(fingers, sum)
					}
				}
				want = append(want, rakeByDefinition(cfg, h, fingers, n0)...)
			}
			rake := testkit.Must(equalizer.NewRake(cfg))
			testkit.Near(t, want, testkit.Must(rake.Combine(nil, taps, testkit.Must(rake.Despread(nil, y)), n0)), 1e-7)
		})
	})
}

func TestRakeOnDeadTapsAndBadInput(t *testing.T) {
	spreader := testkit.Must(modem.NewSpreader([]float64{1, -1, 1}))
	for combining := range equalizer.JointMMSE + 1 {
		rake := testkit.Must(equalizer.NewRake(equalizer.RakeConfig{Tx: 1, Rx: 2, Spreader: spreader, Len: 2, Combining: combining}))
		taps, fingers := []complex128{1, 0, 1, 1i, 0, 0, 0, 0}, []complex128{2, 0, 2, 2i, 1, 1, 1, 1}
		got := testkit.Must(rake.Combine(nil, taps, fingers, 0.1))
		testkit.Near(t, []complex128{2, 0}, got, 1e-12)
		require.Empty(t, testkit.Must(rake.Combine(nil, taps, nil, 0.1)))
		y := [][]complex128{make([]complex128, 7), make([]complex128, 7)}
		testkit.NoAllocs(t, func() { got = testkit.Must(rake.Combine(got, taps, testkit.Must(rake.Despread(fingers, y)), 0.1)) })

		if _, err := rake.Combine(nil, taps, fingers, 0); combining != equalizer.MaximalRatio {
			var singular decomp.SingularError
			require.ErrorAs(t, err, &singular)
			require.Equal(t, 1, singular.Index)
		}
		refused := func(_ any, err error) error { return err }
		for cause, err := range map[string]error{
			"y[1] has 4 samples, want 7":                 refused(rake.Despread(nil, [][]complex128{y[0], y[1][:4]})),
			"6 samples, want a multiple of 3 and 1 more": refused(rake.Despread(nil, [][]complex128{y[0][:6], y[1][:6]})),
			"y has 1 antennas, want 2":                   refused(rake.Despread(nil, y[:1])),
			"taps has length 7":                          refused(rake.Combine(nil, taps[:7], fingers, 1)),
			"1 vectors for 2 matrices":                   refused(rake.Combine(nil, taps, fingers[:4], 1)),
			"dst overlaps fingers":                       refused(rake.Combine(fingers, taps, fingers, 1)),
			"n0 is NaN":                                  refused(rake.Combine(nil, taps, fingers, math.NaN())),
			"taps[0] is":                                 refused(rake.Combine(nil, []complex128{cmplx.Inf(), 0, 0, 0}, fingers, 1)),
		} {
			require.ErrorContains(t, err, cause)
		}
	}
	for cause, cfg := range map[string]equalizer.RakeConfig{
		"Spreader is nil":             {Tx: 1, Rx: 1},
		"Delays[1] is 3, want 0 to 2": {Tx: 1, Rx: 1, Spreader: spreader, Len: 3, Delays: []int{0, 3}},
		"more than the 1 before it":   {Tx: 1, Rx: 1, Spreader: spreader, Len: 3, Delays: []int{1, 1}},
		"JointMMSE is 2000":           {Tx: 1, Rx: 2, Spreader: spreader, Len: 1000, Combining: equalizer.JointMMSE},
	} {
		_, err := equalizer.NewRake(cfg)
		require.ErrorContains(t, err, cause)
	}
}

// Two fingers collect a direct path and an echo three chips later.
func ExampleRake() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	code, err := modem.MSequence(nil, 7)
	check(err)
	spreader, err := modem.NewSpreader(code)
	check(err)
	paths, err := channel.NewMultipath(channel.MultipathConfig{Tx: 1, Rx: 1, Profile: channel.Profile{{Power: 1}, {Delay: 3, Power: 1}}})
	check(err)
	rake, err := equalizer.NewRake(equalizer.RakeConfig{Tx: 1, Rx: 1, Spreader: spreader, Len: paths.Len(), Delays: []int{0, 3}})
	check(err)

	x, err := spreader.Spread(nil, []complex128{1 + 1i, -1 + 1i, 1 - 1i})
	check(err)
	taps := []complex128{0.6, 0, 0, 0.8i}
	y, err := paths.Apply(nil, taps, [][]complex128{append(x, 0, 0, 0)}) // the zeros flush out the echo
	check(err)

	fingers, err := rake.Despread(nil, y)
	check(err)
	symbols, err := rake.Combine(nil, taps, fingers, 0)
	check(err)
	fmt.Printf("%.1f\n", symbols)
	// Output: [(1.0+1.0i) (-1.0+1.0i) (1.0-1.0i)]
}
