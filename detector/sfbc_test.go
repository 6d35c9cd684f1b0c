package detector_test

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

// A codedScene is noisy blocks of a space-frequency code.
type codedScene struct {
	detector.SFBCConfig
	size int // of a block
	h, y []complex128
	n0   float64
	sent []int
}

// newCodedScene gives every subcarrier an independent channel.
func newCodedScene(r *rand.Rand, cfg detector.SFBCConfig, blocks int, n0 float64) codedScene {
	s := codedScene{SFBCConfig: cfg, size: 2 * cfg.Code.Pairs(), n0: n0}
	s.h = testkit.Gaussian(r, blocks*s.size*s.Rx*2)
	s.sent = testkit.Must(modem.RandomLabels(nil, blocks*s.size, s.Constellation.Bits(), r))
	for block := range blocks {
		for _, v := range s.hear(block, testkit.Must(s.Constellation.Map(nil, s.sent[block*s.size:][:s.size]))) {
			s.y = append(s.y, v+complex(math.Sqrt(n0), 0)*testkit.Gaussian(r, 1)[0])
		}
	}
	return s
}

// drawCodedScene draws two blocks of at most maxBits each.
func drawCodedScene(t *rapid.T, r *rand.Rand, maxBits int) codedScene {
	c := alphabets[rapid.IntRange(0, 5).Draw(t, "alphabet")]
	l := rapid.IntRange(1, min(8, maxBits/c.Bits()/2)).Draw(t, "L")
	code := modem.SFBCConfig{Subcarriers: 2 * l, Pairs: l, Transform: modem.SFBCTransform(r.IntN(3)), Rotate: r.IntN(2) == 0}
	if code.Transform == modem.Hadamard && l&(l-1) != 0 || r.IntN(4) == 0 {
		code.Matrix = mat.NewCDense(l, l, testkit.Gaussian(r, l*l))
	}
	cfg := detector.SFBCConfig{Code: testkit.Must(modem.NewSFBC(code)), Rx: rapid.IntRange(1, 3).Draw(t, "rx"), Constellation: c}
	return newCodedScene(r, cfg, 2, rapid.SampledFrom([]float64{3, 0.3, 0.01}).Draw(t, "n0"))
}

// hear sends symbols through the encoder and a block's channels.
func (s codedScene) hear(block int, symbols []complex128) (y []complex128) {
	x := testkit.Must(s.Code.Encode(nil, symbols))
	for i := range s.size * s.Rx {
		h := s.h[2*(block*s.size*s.Rx+i):]
		y = append(y, h[0]*x[0][i/s.Rx]+h[1]*x[1][i/s.Rx])
	}
	return y
}

func (s codedScene) misfit(block int, symbols []complex128) (sum float64) {
	for i, v := range s.hear(block, symbols) {
		sum += square(s.y[block*s.size*s.Rx+i]-v) / s.n0
	}
	return sum
}

// searchAll returns the n labels of least metric, and their max-log LLRs.
func searchAll(c *modem.Constellation, n int, metric func([]complex128) float64) (best []int, llr []float64) {
	bits, points, least := n*c.Bits(), c.Points(), math.Inf(1)
	sides, labels, x := slices.Repeat([][2]float64{{least, least}}, bits), make([]int, n), make([]complex128, n)
	for word := range 1 << bits {
		for i := range labels {
			labels[i] = word >> ((n - 1 - i) * c.Bits()) % c.Size()
			x[i] = points[labels[i]]
		}
		m := metric(x)
		if m < least {
			least, best = m, slices.Clone(labels)
		}
		for bit := range sides {
			side := &sides[bit][word>>(bits-1-bit)&1]
			*side = min(*side, m)
		}
	}
	for _, side := range sides {
		llr = append(llr, side[1]-side[0])
	}
	return best, llr
}

func TestSFBCEqualsExhaustiveSearchThroughTheEncoder(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		s := drawCodedScene(t, r, 8)
		if rapid.Bool().Draw(t, "full list") {
			s.K = 256
		}
		d := testkit.Must(detector.NewSFBC(s.SFBCConfig))
		rule := testkit.Must(detector.NewRule(detector.RuleConfig{Constellation: s.Constellation, K: s.K}))
		mean, w := testkit.Gaussian(r, s.size), testkit.Reshape(testkit.Gaussian(r, s.size*s.size), 0, s.size, s.size).Gram(0.1)
		prior := testkit.Must(detector.FromMoments(nil, s.size, mean, w.Inverse().Flat()))
		posterior := testkit.Must(d.Posterior(nil, prior, s.h, s.y, s.n0))

		for weight, got := range []struct {
			labels []int
			llr    []float64
		}{
			{testkit.Must(d.Detect(nil, s.h, s.y, s.n0)), testkit.Must(d.LLR(nil, s.h, s.y, s.n0))},
			{testkit.Must(rule.Decide(nil, posterior)), testkit.Must(rule.LLR(nil, posterior))},
		} {
			labels, llr := searchAll(s.Constellation, s.size, func(x []complex128) float64 {
				sum := s.misfit(1, x)
				for i := range weight * s.size * s.size {
					i, j := i/s.size, i%s.size
					sum += real(cmplx.Conj(x[i]-mean[i]) * w[i][j] * (x[j] - mean[j]))
				}
				return sum
			})
			require.Equal(t, labels, got.labels[s.size:])
			require.InDeltaSlice(t, llr, got.llr[len(llr):], 1e-6)
		}
	})
}

// The paper's sizes of block are beyond brute force, but these two are not.
func TestSFBCEqualsExhaustiveSearchOn16Bits(t *testing.T) {
	if testing.Short() {
		t.Skip("a block has 65536 codewords")
	}
	for transform := modem.Hadamard; transform <= modem.Difference; transform++ {
		for l, qam := range map[int]*modem.Constellation{4: alphabets[1], 2: alphabets[3]} {
			code := testkit.Must(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 2 * l, Pairs: l, Transform: transform}))
			s := newCodedScene(testkit.Rand(uint64(transform)), detector.SFBCConfig{Code: code, Rx: 2, Constellation: qam}, 1, 1)
			labels, llr := searchAll(qam, s.size, func(x []complex128) float64 { return s.misfit(0, x) })
			d := testkit.Must(detector.NewSFBC(s.SFBCConfig))
			require.Equal(t, labels, testkit.Must(d.Detect(nil, s.h, s.y, s.n0)))
			require.InDeltaSlice(t, llr, testkit.Must(d.LLR(nil, s.h, s.y, s.n0)), 1e-8)
		}
	}
}

// With the first i symbols left free, the least of (s-m)ᴴW(s-m) is the form of
// the inverse of the others' covariance. So this K-best needs no factor.
func TestSFBCKBestEqualsThePlainSearch(t *testing.T) {
	type path struct {
		labels []int
		metric float64
	}
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawCodedScene(t, r, 24)
		s.K = rapid.IntRange(1, 6).Draw(t, "K")
		d, points := testkit.Must(detector.NewSFBC(s.SFBCConfig)), s.Constellation.Points()
		mean, covariance, err := testkit.Must(d.Posterior(nil, nil, s.h, s.y, s.n0)).Moments(nil, nil)
		require.NoError(t, err)
		paths := []path{{}}
		for first := s.size - 1; first >= 0; first-- {
			n := s.size - first
			w := testkit.Fill(n, n, func(i, j int) complex128 { return covariance[(first+i)*s.size+first+j] }).Inverse()
			var children []path
			for i := range len(paths) * len(points) {
				child := path{labels: append([]int{i % len(points)}, paths[i/len(points)].labels...)}
				miss := testkit.Fill(n, 1, func(i, _ int) complex128 { return points[child.labels[i]] - mean[first+i] })
				child.metric = real(miss.H().Mul(w).Mul(miss)[0][0])
				children = append(children, child)
			}
			slices.SortFunc(children, func(a, b path) int { return cmp.Compare(a.metric, b.metric) })
			paths = children[:min(s.K, len(children))]
		}
		require.Equal(t, paths[0].labels, testkit.Must(d.Detect(nil, s.h, s.y, s.n0))[:s.size])
	})
}

func TestSFBCIsItsNodesInTurn(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawCodedScene(t, r, 32)
		s.h = s.h[:len(s.h)/rapid.SampledFrom([]int{1, 2, 2 * s.size}).Draw(t, "each")]
		transform := s.Code.Matrix()
		c := testkit.Fill(s.size, s.size, func(i, j int) complex128 { return transform.At(i/2, j/2) * complex(float64((i+j+1)%2), 0) })
		pairs := testkit.Must(detector.AlamoutiNode(nil, testkit.Must(detector.Observe(nil, 2, s.Rx, s.h, s.y, s.n0))))
		want := testkit.Must(testkit.Must(detector.NewLinearNode(mat.NewCDense(s.size, s.size, c.Flat()))).Backward(nil, pairs))
		requireSameMessage(t, want, testkit.Must(testkit.Must(detector.NewSFBC(s.SFBCConfig)).Posterior(nil, nil, s.h, s.y, s.n0)))
	})
}

func TestSFBCLoopTendsToTheLinearMMSEMean(t *testing.T) {
	for transform := modem.Hadamard; transform <= modem.Difference; transform++ {
		for _, l := range []int{1, 2, 4} {
			code := testkit.Must(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 2 * l, Pairs: l, Transform: transform, Rotate: true}))
			s := newCodedScene(testkit.Rand(1), detector.SFBCConfig{Code: code, Rx: 2, Constellation: alphabets[3], Iterations: 200}, 3, 0.5)
			prior := testkit.Must(detector.FromMoments(nil, s.size, make([]complex128, s.size), testkit.Identity(s.size, 1).Flat()))
			want, _, err := testkit.Must(testkit.Must(detector.NewSFBC(s.SFBCConfig)).Posterior(nil, prior, s.h, s.y, s.n0)).Moments(nil, nil)
			require.NoError(t, err)
			loop := testkit.Must(detector.NewSFBCLoop(s.SFBCConfig))
			testkit.Near(t, want, testkit.Must(loop.Means(nil, s.h, s.y, s.n0)), 1e-9)
			require.Equal(t, testkit.Must(s.Constellation.Slice(nil, want)), testkit.Must(loop.Detect(nil, s.h, s.y, s.n0)))
		}
	}
}

// Without noise the true path costs nothing, so no K has an error floor.
func TestSFBCWithoutNoiseOrChannel(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawCodedScene(t, r, 32)
		s.K = rapid.SampledFrom([]int{0, 1, 3, 15}).Draw(t, "K")
		s = newCodedScene(r, s.SFBCConfig, 2, 0)
		d := testkit.Must(detector.NewSFBC(s.SFBCConfig))
		require.Equal(t, s.sent, testkit.Must(d.Detect(nil, s.h, s.y, 0)))
		bits := testkit.Must(modem.Unpack(nil, s.sent, s.Constellation.Bits()))
		for i, llr := range testkit.Must(d.LLR(nil, s.h, s.y, 0)) {
			require.Positive(t, llr*(0.5-float64(bits[i])))
		}

		clear(s.h)
		require.Len(t, testkit.Must(d.Detect(nil, s.h, s.y, 0)), len(s.sent))
		means := testkit.Must(testkit.Must(detector.NewSFBCLoop(s.SFBCConfig)).Means(nil, s.h, s.y, 0))
		testkit.Near(t, make([]complex128, len(s.sent)), means, 0)
	})
}

func TestSFBCStaysFiniteAtExtremeScales(t *testing.T) {
	scales := rapid.SampledFrom([]float64{0, 1e-300, 1e-160, 1e-60, 1, 1e30, 1e58})
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawCodedScene(t, r, 12)
		s.K, s.n0 = 3*r.IntN(2), scales.Draw(t, "noise")
		cmplxs.ScaleReal(scales.Draw(t, "h"), s.h)
		cmplxs.ScaleReal(scales.Draw(t, "y"), s.y)
		d, loop := testkit.Must(detector.NewSFBC(s.SFBCConfig)), testkit.Must(detector.NewSFBCLoop(s.SFBCConfig))
		for _, receiver := range []detector.Detector{d, loop} {
			testkit.Must(s.Constellation.Map(nil, testkit.Must(receiver.Detect(nil, s.h, s.y, s.n0))))
		}
		for _, llr := range testkit.Must(d.LLR(nil, s.h, s.y, s.n0)) {
			require.LessOrEqual(t, math.Abs(llr), float64(modem.MaxLLR))
		}
		if mean, covariance, err := testkit.Must(d.Posterior(nil, nil, s.h, s.y, s.n0)).Moments(nil, nil); err == nil {
			require.False(t, cmplxs.HasNaN(mean) || cmplxs.HasNaN(covariance))
		}
	})
}

// paperScene is one OFDM symbol of 64 subcarriers.
func paperScene(l int, n0 float64) codedScene {
	code := testkit.Must(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 2 * l, Pairs: l}))
	return newCodedScene(testkit.Rand(1), detector.SFBCConfig{Code: code, Rx: 2, Constellation: alphabets[3]}, 32/l, n0)
}

func TestSFBCSoftOutputAllocatesNothing(t *testing.T) {
	s := paperScene(4, 0.03)
	var llr []float64
	var m *detector.Message
	var mean, covariance []complex128
	for _, s.K = range []int{0, 5} {
		d := testkit.Must(detector.NewSFBC(s.SFBCConfig))
		testkit.NoAllocs(t, func() {
			llr, m = testkit.Must(d.LLR(llr, s.h, s.y, s.n0)), testkit.Must(d.Posterior(m, nil, s.h, s.y, s.n0))
			mean, covariance, _ = m.Moments(mean, covariance)
		})
	}
}

func TestSFBCReportsASpentBudget(t *testing.T) {
	s := paperScene(8, 1)
	s.MaxNodes = 20
	labels, err := testkit.Must(detector.NewSFBC(s.SFBCConfig)).Detect(nil, s.h, s.y, s.n0)
	require.ErrorIs(t, err, detector.ErrBudget)
	require.Len(t, labels, 64)
}

func BenchmarkSFBC(b *testing.B) {
	s := paperScene(8, 0.025)
	for _, s.K = range []int{0, 5, 20} {
		d := testkit.Must(detector.NewSFBC(s.SFBCConfig))
		b.Run(fmt.Sprint("Detect/K", s.K), func(b *testing.B) {
			for labels := make([]int, 64); b.Loop(); {
				testkit.Must(d.Detect(labels, s.h, s.y, s.n0))
			}
		})
		b.Run(fmt.Sprint("LLR/K", s.K), func(b *testing.B) {
			for llr := make([]float64, 256); b.Loop(); {
				testkit.Must(d.LLR(llr, s.h, s.y, s.n0))
			}
		})
	}
}
