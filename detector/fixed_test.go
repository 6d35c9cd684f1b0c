package detector_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

var fixed4x4 = detector.Config{Tx: 4, Rx: 4, Constellation: testkit.Must(modem.NewQAM(16))}

func fixedOf(cfg detector.Config, bits int) *detector.FixedSIC {
	return testkit.Must(detector.NewFixedSIC(detector.FixedSICConfig{Config: cfg, WordLength: bits}))
}

func TestLongWordsDecideAsFloatingPoint(t *testing.T) {
	r := testkit.Rand(1)
	for i, points := range alphabets {
		for _, shape := range [][2]int{{1, 1}, {4, 4}, {3, 2}, {8, 9}, {2, 40}} {
			cfg := detector.Config{Tx: shape[0], Rx: shape[1], Constellation: points, Unordered: i%3 == 1, Biased: i%2 == 1}
			s := newScene(r, cfg, testkit.Gaussian(r, 20*cfg.Tx*cfg.Rx), 2, []float64{0.01, 0.3, 3}[r.IntN(3)])
			require.Equal(t, s.detect(detector.NewMMSESIC(cfg)), s.detect(fixedOf(cfg, 32), nil), cfg)
		}
	}
}

func TestFixedStagesAreNearTheirTrueValues(t *testing.T) {
	r := testkit.Rand(2)
	s := newScene(r, fixed4x4, testkit.Gaussian(r, 16), 1, 0.05)
	tr := testkit.Must(fixedOf(fixed4x4, 24).Trace(s.h, s.y, s.n0))
	require.Zero(t, tr.Overflows)
	require.Equal(t, s.channel(0).VBLAST(s.n0), tr.Order)
	testkit.Near(t, s.channel(0).Gram(s.n0).Inverse().Flat(), mirrored(wordValues(tr.Q[0]), naturalOrder(4)).Flat(), 1e-3)
	h := s.channel(0).Columns(tr.Order)
	testkit.Near(t, wordValues(tr.L).H().Mul(h.Gram(s.n0).Inverse()).Mul(h.H()).Flat(), wordValues(tr.F).Flat(), 1e-3)

	s.y[0] = 1000
	require.Positive(t, testkit.Must(fixedOf(fixed4x4, 24).Trace(s.h, s.y, s.n0)).Overflows)
}

func TestFixedFormats(t *testing.T) {
	tr := testkit.Must(fixedOf(fixed4x4, 18).Trace(make([]complex128, 16), make([]complex128, 4), 0.0045))
	var integerBits []int
	for _, m := range []detector.FixedMatrix{tr.H, tr.Y, tr.R, tr.D, tr.L, tr.Q[0], tr.F, tr.Z} {
		integerBits = append(integerBits, m.WordLength-1-m.Fraction)
	}
	require.Equal(t, []int{2, 3, 5, 5, 3, 8, 3, 3}, integerBits)
}

// The digest pins the test vectors, on every processor. The inputs are exact.
func TestFixedBitsNeverChange(t *testing.T) {
	r, digest := testkit.Rand(3), sha256.New()
	for bits := 4; bits <= 32; bits++ {
		x := make([]complex128, 20)
		for i := range x {
			x[i] = complex(float64(r.Int64N(1<<41)-1<<40)/(1<<40), float64(r.Int64N(1<<41)-1<<40)/(1<<40))
		}
		cfg := detector.FixedSICConfig{Config: fixed4x4, WordLength: bits, Rounding: detector.Rounding(bits % 3), Wrap: bits%2 == 1}
		fmt.Fprint(digest, *testkit.Must(testkit.Must(detector.NewFixedSIC(cfg)).Trace(x[:16], x[16:], 0.01)))
	}
	require.Equal(t, "11f38ef2480bb699", fmt.Sprintf("%.8x", digest.Sum(nil)))
}

func TestFixedPreparedEqualsDetectAndAllocatesNothing(t *testing.T) {
	r, d := testkit.Rand(4), fixedOf(fixed4x4, 12)
	s := newScene(r, fixed4x4, testkit.Gaussian(r, 5*16), 3, 0.1)
	want := s.detect(d, nil)
	require.NoError(t, d.Prepare(s.h, s.n0))
	got := testkit.Must(d.Detect(nil, s.h[16:32], s.y, 7)) // leaves the prepared channels alone
	require.Equal(t, want, testkit.Must(d.DetectPrepared(nil, s.y)))
	testkit.NoAllocs(t, func() {
		got = testkit.Must(d.Detect(got, s.h, s.y, s.n0))
		got = testkit.Must(got, d.Prepare(s.h, s.n0))
		got = testkit.Must(d.DetectPrepared(got, s.y))
	})
}

func TestFixedNamesBadArguments(t *testing.T) {
	for cause, cfg := range map[string]detector.FixedSICConfig{
		"WordLength is 0, want 4 to 32": {Config: fixed4x4},
		"WordLength is 33":              {Config: fixed4x4, WordLength: 33},
		"Rounding is 3":                 {Config: fixed4x4, WordLength: 18, Rounding: 3},
		"Tx is 65, want 1 to 64":        {Config: detector.Config{Tx: 65, Rx: 65}, WordLength: 18},
		"Constellation":                 {Config: detector.Config{Tx: 2, Rx: 2}, WordLength: 18},
	} {
		_, err := detector.NewFixedSIC(cfg)
		require.ErrorContains(t, err, cause)
	}
	d, x := fixedOf(fixed4x4, 18), make([]complex128, 16)
	_, err := d.Trace(x, x, 1)
	require.ErrorContains(t, err, "one vector")
	_, err = d.Trace(x, x[:4], math.NaN())
	require.ErrorContains(t, err, "n0 is NaN")
	_, err = d.Detect(nil, x, x[:5], 1)
	require.ErrorContains(t, err, "y has length 5")
	_, err = d.DetectPrepared(nil, x)
	require.ErrorContains(t, err, "Prepare")
	require.ErrorContains(t, new(detector.FixedSIC).Prepare(x, 1), "constructor")
}

func BenchmarkFixedSIC(b *testing.B) {
	r, d := testkit.Rand(1), fixedOf(fixed4x4, 18)
	s := newScene(r, fixed4x4, testkit.Gaussian(r, 256*16), 1, 0.01)
	var labels []int
	for b.Loop() {
		labels = testkit.Must(d.Detect(labels, s.h, s.y, s.n0))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*s.vectors), "ns/vector")
}

func ExampleFixedSIC_Trace() {
	qpsk, _ := modem.NewQAM(4)
	det, err := detector.NewFixedSIC(detector.FixedSICConfig{
		Config:     detector.Config{Tx: 2, Rx: 2, Constellation: qpsk},
		WordLength: 12,
	})
	if err != nil {
		panic(err)
	}
	h := []complex128{1, 0.5i, -0.5, 0.75}
	y := []complex128{0.35 - 1.06i, -0.88 + 0.88i} // labels 1 and 2
	trace, err := det.Trace(h, y, 0.125)
	if err != nil {
		panic(err)
	}
	fmt.Printf("R, with %d fraction bits:\n%s", trace.R.Fraction, trace.R.Hex())
	fmt.Println("order", trace.Order, "labels", trace.Labels)
	// Output:
	// R, with 6 fraction bits:
	// 058 000
	// 000 000
	// fe8 fe0
	// 03c 000
	// order [1 0] labels [1 2]
}
