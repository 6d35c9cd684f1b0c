package modem_test

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

// drawConstellation covers each path of the slicer and the demapper: Gray
// grids, grids with other labels, near misses of a grid, and loose points.
func drawConstellation(t *rapid.T, r *rand.Rand) *modem.Constellation {
	kind := rapid.SampledFrom([]string{"BPSK", "PSK", "QAM", "Gray grid", "shuffled grid", "shifted grid", "nudged grid", "loose"}).Draw(t, "kind")
	switch kind {
	case "BPSK":
		return modem.NewBPSK()
	case "PSK":
		return testkit.Must(modem.NewPSK(2 << r.IntN(1+r.IntN(12))))
	case "QAM":
		return testkit.Must(modem.NewQAM(4 << (2 * r.IntN(1+r.IntN(6)))))
	case "loose":
		return testkit.Must(modem.NewConstellation(testkit.Gaussian(r, 2<<r.IntN(6)), nil))
	}
	width := 1 + r.IntN(6)
	across := 1 << r.IntN(width+1)
	down, aspect := 1<<width/across, 0.5+r.Float64()
	var points []complex128
	var labels []int
	for i := range across {
		for j := range down {
			points = append(points, complex(float64(across-1-2*i), aspect*float64(down-1-2*j)))
			labels = append(labels, (i^i>>1)*down+(j^j>>1))
		}
	}
	switch kind {
	case "shuffled grid":
		labels = r.Perm(len(points))
	case "shifted grid":
		for i := range points {
			points[i] += 0.7 - 0.4i
		}
	case "nudged grid":
		points[r.IntN(len(points))] += 1e-5
	}
	return testkit.Must(modem.NewConstellation(points, labels))
}

func pointDistances(c *modem.Constellation, y complex128) (d []float64) {
	for _, p := range c.Points() {
		d = append(d, real((y-p)*cmplx.Conj(y-p)))
	}
	return d
}

func TestConstellationsAgreeWithBruteForce(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
			c, y := drawConstellation(t, r), testkit.Gaussian(r, 1+r.IntN(9))
			n0 := rapid.SampledFrom([]float64{100, 1, 0.05, 1e-3, 1e-7}).Draw(t, "n0")
			y[0] *= complex(rapid.SampledFrom([]float64{0, 1e-9, 30}).Draw(t, "reach"), 0)
			labels, maxLog, exact := testkit.Must(c.Slice(nil, y)), testkit.Must(c.LLR(nil, y, n0)), testkit.Must(c.ExactLLR(nil, y, n0))
			require.Len(t, maxLog, len(y)*c.Bits())
			require.InDelta(t, 1, floats.Sum(pointDistances(c, 0))/float64(c.Size()), 1e-12, "mean energy")
			for i, v := range y {
				d := pointDistances(c, v)
				rounding := 1e-13 * slices.Max(d)
				require.InDelta(t, slices.Min(d), d[labels[i]], rounding, "nearest point")
				for b := range c.Bits() {
					var logs [2][]float64
					for label := range d {
						bit := label >> (c.Bits() - 1 - b) & 1
						logs[bit] = append(logs[bit], -d[label]/n0)
					}
					require.InDelta(t, slices.Max(logs[0])-slices.Max(logs[1]), maxLog[i*c.Bits()+b], rounding/n0, "max-log")
					require.InDelta(t, floats.LogSumExp(logs[0])-floats.LogSumExp(logs[1]), exact[i*c.Bits()+b], rounding/n0+1e-12, "exact")
				}
			}
		})
	})
}

func TestLLRsWithoutNoiseSpellTheBits(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		c := drawConstellation(t, r)
		sent := testkit.Must(modem.RandomLabels(nil, 4, c.Bits(), r))
		x := testkit.Must(c.Map(nil, sent))
		require.Equal(t, sent, testkit.Must(c.Slice(nil, x)))
		for i, bit := range testkit.Must(modem.Unpack(nil, sent, c.Bits())) {
			if i%5 == 0 {
				want := modem.MaxLLR * (1 - 2*float64(bit))
				require.Equal(t, want, testkit.Must(c.LLR(nil, x, 0))[i])
				require.Equal(t, want, testkit.Must(c.ExactLLR(nil, x, 0))[i])
			}
		}
	})
}

func TestLLRsStayFiniteAtTheLimits(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		c, y := drawConstellation(t, r), []complex128{0, 5e-324, 1e60, -1e60 + 1e60i, 1e-60i}
		n0 := rapid.SampledFrom([]float64{0, 5e-324, 1e-60, 1e60}).Draw(t, "n0")
		for _, llr := range slices.Concat(testkit.Must(c.LLR(nil, y, n0)), testkit.Must(c.ExactLLR(nil, y, n0))) {
			require.True(t, math.Abs(llr) <= modem.MaxLLR, llr)
		}
		// Far out, the nearest point is the one that reaches farthest that way.
		far := c.Points()[testkit.Must(c.Slice(nil, y))[2]]
		require.False(t, slices.ContainsFunc(c.Points(), func(p complex128) bool { return real(p) > real(far)+1e-12 }))
	})
}

func TestKnownBPSKLLRs(t *testing.T) {
	c := modem.NewBPSK()
	for _, demap := range []func([]float64, []complex128, float64) ([]float64, error){c.LLR, c.ExactLLR} {
		require.InDelta(t, 2.4, testkit.Must(demap(nil, []complex128{0.3}, 0.5))[0], 1e-14)
		require.InEpsilon(t, 4e12, testkit.Must(demap(nil, []complex128{1}, 1e-12))[0], 1e-14)
		require.Zero(t, math.Abs(testkit.Must(demap(nil, []complex128{0}, 0))[0]))
		require.Equal(t, []float64{4, -4, -4, 4}, testkit.Must(demap(nil, testkit.Must(c.Map(nil, []int{0, 1, 1, 0})), 1)))
	}
}

func TestNearestNeighboursDifferInOneBit(t *testing.T) {
	for c, want := range map[*modem.Constellation]int{
		testkit.Must(modem.NewQAM(4)): 4, testkit.Must(modem.NewQAM(16)): 24, testkit.Must(modem.NewQAM(256)): 480,
		testkit.Must(modem.NewPSK(2)): 1, testkit.Must(modem.NewPSK(4)): 4, testkit.Must(modem.NewPSK(64)): 64,
	} {
		points, pairs := c.Points(), 0
		least := slices.Min(pointDistances(c, points[0])[1:])
		for a, p := range points {
			for b, d := range pointDistances(c, p)[:a] {
				if d < least*1.001 {
					require.Equal(t, 1, bits.OnesCount(uint(a^b)))
					pairs++
				}
			}
		}
		require.Equal(t, want, pairs)
	}
	require.Equal(t, []complex128{1, 1i, -1i, -1}, testkit.Must(modem.NewPSK(4)).Points())
}

func TestOwnLabelsStayWithTheirPoints(t *testing.T) {
	for _, scale := range []complex128{1, 1e-300, 1e59} {
		c := testkit.Must(modem.NewConstellation([]complex128{-3 * scale, -scale, scale, 3 * scale}, []int{2, 0, 3, 1}))
		x := testkit.Must(c.Map(nil, []int{2}))
		testkit.Near(t, []complex128{complex(-3/math.Sqrt(5), 0)}, x, 1e-15)
		require.Equal(t, []int{2}, testkit.Must(c.Slice(nil, x)))
		require.InDeltaSlice(t, []float64{-0.8, 3.2}, testkit.Must(c.LLR(nil, x, 1)), 1e-14)
		c.Points()[2] = 0
		require.Equal(t, x[0], c.Points()[2], "Points returns a copy")
	}
}

func TestBitErrorRatesInNoise(t *testing.T) {
	n := 400_000
	if testing.Short() {
		n = 20_000
	}
	for _, row := range []struct {
		c         *modem.Constellation
		ebN0, ber float64
	}{{modem.NewBPSK(), 0, 0.078650}, {modem.NewBPSK(), 6, 2.3883e-3}, {testkit.Must(modem.NewQAM(16)), 10, 1.7542e-3}} {
		r, width := testkit.Rand(1), float64(row.c.Bits())
		sent := testkit.Must(modem.RandomLabels(nil, n, row.c.Bits(), r))
		y, sigma := testkit.Must(row.c.Map(nil, sent)), math.Sqrt(math.Pow(10, -row.ebN0/10)/width)
		for i, w := range testkit.Gaussian(r, n) {
			y[i] += complex(sigma, 0) * w
		}
		var count [1]int
		require.NoError(t, modem.CountBitErrors(count[:], sent, testkit.Must(row.c.Slice(nil, y))))
		total := float64(n) * width
		testkit.Agree(t, row.ber, 0, float64(count[0])/total, math.Sqrt(row.ber/total))
	}
}

func TestConstellationsReuseTheirDestinations(t *testing.T) {
	for _, c := range []*modem.Constellation{testkit.Must(modem.NewQAM(64)), testkit.Must(modem.NewPSK(8))} {
		y := testkit.Gaussian(testkit.Rand(1), 33)
		var labels []int
		var llr []float64
		testkit.NoAllocs(t, func() {
			labels = testkit.Must(c.Slice(labels, y))
			y = testkit.Must(c.Map(y, labels))
			llr = testkit.Must(c.ExactLLR(testkit.Must(c.LLR(llr, y, 0.1)), y, 0.1))
		})
	}
}

func refusal[T any](_ T, err error) error { return err }

func TestConstellationsNameBadArguments(t *testing.T) {
	c, two, nan := modem.NewBPSK(), []complex128{1, -1}, complex(0, math.NaN())
	var none *modem.Constellation
	testkit.EachTier(t, func(t *testing.T) {
		for cause, err := range map[string]error{
			"size is 32":                  refusal(modem.NewQAM(32)),
			"size is 6":                   refusal(modem.NewPSK(6)),
			"size is 8192":                refusal(modem.NewPSK(8192)),
			"number of points is 3":       refusal(modem.NewConstellation([]complex128{1, 2, 3}, nil)),
			"points[1] is":                refusal(modem.NewConstellation([]complex128{1, nan}, nil)),
			"points[1] equals points[0]":  refusal(modem.NewConstellation([]complex128{0, 0}, nil)),
			"labels has length 1":         refusal(modem.NewConstellation(two, []int{0})),
			"labels holds 1 twice":        refusal(modem.NewConstellation(two, []int{1, 1})),
			"labels[1] is 2":              refusal(modem.NewConstellation(two, []int{0, 2})),
			"labels[1] is -1":             refusal(c.Map(nil, []int{0, -1})),
			"y[20] is":                    refusal(c.Slice(nil, append(make([]complex128, 20), nan))),
			"y[0] is (1e+61":              refusal(c.LLR(nil, []complex128{1e61}, 1)),
			"n0 is -1":                    refusal(c.ExactLLR(nil, two, -1)),
			"Constellation is nil":        refusal(none.Map(nil, nil)),
			"want one from its construct": refusal(new(modem.Constellation).LLR(nil, two, 1)),
		} {
			require.ErrorContains(t, err, cause)
		}
	})
	require.Zero(t, none.Size()+none.Bits()+len(none.Points()))
}

func ExampleConstellation() {
	qam, err := modem.NewQAM(16)
	if err != nil {
		panic(err)
	}
	labels, _ := modem.Pack(nil, []byte{0, 0, 0, 0, 1, 1, 0, 1}, qam.Bits())
	x, _ := qam.Map(nil, labels)
	fmt.Printf("%d are sent as %.2f\n", labels, x)

	y := []complex128{x[0] + 0.1, x[1] - 0.2i}
	got, _ := qam.Slice(nil, y)
	fmt.Println(got)
	// Output:
	// [0 13] are sent as [(0.95+0.95i) (-0.32+0.32i)]
	// [0 13]
}

func ExampleConstellation_LLR() {
	// Positive means 0. The second bit of this QPSK sample is the less sure.
	qpsk, _ := modem.NewQAM(4)
	llr, _ := qpsk.LLR(nil, []complex128{0.8 - 0.1i}, 0.5)
	fmt.Printf("%.2f\n", llr)
	// Output: [4.53 -0.57]
}

func ExampleNewConstellation() {
	// On-off keying, scaled to unit mean energy.
	ook, err := modem.NewConstellation([]complex128{0, 1}, nil)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.3f\n", ook.Points())
	// Output: [(0.000+0.000i) (1.414+0.000i)]
}
