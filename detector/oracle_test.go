package detector_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

var alphabets = []*modem.Constellation{
	modem.NewBPSK(), testkit.Must(modem.NewQAM(4)), testkit.Must(modem.NewPSK(8)), testkit.Must(modem.NewQAM(16)),
	testkit.Must(modem.NewConstellation([]complex128{-3, -1, 1, 3}, []int{2, 0, 3, 1})),
	testkit.Must(modem.NewConstellation([]complex128{0, 1, 2i, -3 - 1i}, nil)),
	testkit.Must(modem.NewQAM(64)),
}

// A scene is a batch of noisy vectors.
type scene struct {
	detector.Config
	h, y          []complex128
	n0            float64
	sent          []int
	vectors, each int
}

func newScene(r *rand.Rand, cfg detector.Config, h []complex128, each int, n0 float64) scene {
	s := scene{Config: cfg, h: h, n0: n0, vectors: len(h) / (cfg.Tx * cfg.Rx) * each, each: each}
	s.sent = testkit.Must(modem.RandomLabels(nil, s.vectors*s.Tx, s.Constellation.Bits(), r))
	x := testkit.Must(s.Constellation.Map(nil, s.sent))
	for v := range s.vectors {
		for _, sample := range s.channel(v).Apply(x[v*s.Tx:][:s.Tx]) {
			s.y = append(s.y, sample+complex(math.Sqrt(n0), 0)*testkit.Gaussian(r, 1)[0])
		}
	}
	return s
}

// drawScene draws a scene with at most maxBits in a vector, and with a third of
// its channels pinched to one of the gaps.
func drawScene(t *rapid.T, r *rand.Rand, maxBits int, gaps ...float64) scene {
	cfg := detector.Config{Constellation: alphabets[rapid.IntRange(0, len(alphabets)-1).Draw(t, "alphabet")]}
	cfg.Tx = rapid.IntRange(1, min(6, maxBits/cfg.Constellation.Bits())).Draw(t, "tx")
	cfg.Rx = rapid.IntRange(max(cfg.Tx-1, 1), cfg.Tx+3).Draw(t, "rx")
	h := testkit.Gaussian(r, rapid.SampledFrom([]int{1, 2, 5, 17, 19}).Draw(t, "matrices")*cfg.Tx*cfg.Rx)
	testkit.Pinch(r, h, cfg.Rx, cfg.Tx, rapid.SampledFrom(gaps).Draw(t, "gap"))
	each := rapid.SampledFrom([]int{1, 1, 2}).Draw(t, "each")
	return newScene(r, cfg, h, each, rapid.SampledFrom([]float64{1, 0.1, 1e-3, 1e-8}).Draw(t, "n0"))
}

func (s scene) channel(v int) testkit.Matrix { return testkit.Reshape(s.h, v/s.each, s.Rx, s.Tx) }
func (s scene) vector(v int) []complex128    { return slices.Clone(s.y[v*s.Rx:][:s.Rx]) }

func (s scene) detect(d detector.Detector, err error) []int {
	return testkit.Must(testkit.Must(d, err).Detect(nil, s.h, s.y, s.n0))
}

func onEveryTier(t *testing.T, property func(*rapid.T, *rand.Rand)) {
	testkit.EachTier(t, func(t *testing.T) { testkit.Property(t, property) })
}

func square(v complex128) float64 { return real(v * cmplx.Conj(v)) }

func nearestPoint(points []complex128, v complex128) int {
	return slices.Index(points, slices.MinFunc(points, func(a, b complex128) int { return cmp.Compare(square(v-a), square(v-b)) }))
}

// estimate returns stream i's estimate from an explicit inverse, with its gain
// and its mean squared error.
func estimate(h testkit.Matrix, y []complex128, i int, load, n0 float64, biased bool) (x complex128, mse float64) {
	filter := h.Gram(load).Inverse().Mul(h.H())[i : i+1]
	through, scale := filter.Mul(h)[0], complex128(1)
	if !biased {
		scale = 1 / through[i]
	}
	through[i] -= 1 / scale
	for _, leak := range through {
		mse += square(leak * scale)
	}
	for _, tap := range filter[0] {
		mse += n0 * square(tap*scale)
	}
	return filter.Apply(y)[0] * scale, mse
}

// drawLoad picks zero forcing or MMSE, within what an explicit inverse can do.
func drawLoad(t *rapid.T, s *scene) float64 {
	s.Biased = rapid.Bool().Draw(t, "biased")
	if s.Rx >= s.Tx && rapid.Bool().Draw(t, "zf") {
		return 0
	}
	return s.n0
}

func TestLinearEqualsExplicitInverse(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		s := drawScene(t, r, 36, 1, 1e-2)
		s.n0 = max(s.n0, 1e-3)
		load, newDetector := drawLoad(t, &s), detector.NewMMSE
		if load == 0 {
			newDetector = detector.NewZF
		}
		d, bits := testkit.Must(newDetector(s.Config)), s.Constellation.Bits()
		labels, llr := s.detect(d, nil), testkit.Must(d.LLR(nil, s.h, s.y, s.n0))
		x, variances, err := d.Equalize(nil, nil, s.h, s.y, s.n0)
		require.NoError(t, err)
		for k := range x {
			v, i := k/s.Tx, k%s.Tx
			want, mse := estimate(s.channel(v), s.vector(v), i, load, s.n0, s.Biased)
			testkit.Near(t, []complex128{want}, x[k:k+1], 1e-6*(1+cmplx.Abs(want)))
			require.InEpsilon(t, mse, variances[k], 1e-6)
			require.Equal(t, nearestPoint(s.Constellation.Points(), want), labels[k])
			want, mse = estimate(s.channel(v), s.vector(v), i, load, s.n0, false)
			require.InDeltaSlice(t, testkit.Must(s.Constellation.LLR(nil, []complex128{want}, mse)), llr[k*bits:][:bits], 1e-4*(1+1/mse))
		}
	})
}

func TestSICEqualsTextbookVBLAST(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		s := drawScene(t, r, 36, 1, 1e-2)
		s.n0, s.Unordered = max(s.n0, 1e-3), rapid.Bool().Draw(t, "unordered")
		load, newDetector := drawLoad(t, &s), detector.NewMMSESIC
		if load == 0 {
			newDetector = detector.NewZFSIC
		}
		labels, points := s.detect(newDetector(s.Config)), s.Constellation.Points()
		for v := range s.vectors {
			h, y := s.channel(v), s.vector(v)
			order := h.VBLAST(load)
			if s.Unordered {
				slices.Sort(order)
			}
			for place, stream := range slices.Backward(order) {
				x, _ := estimate(h.Columns(order[:place+1]), y, place, load, s.n0, s.Biased)
				want := nearestPoint(points, x)
				require.Equal(t, want, labels[v*s.Tx+stream])
				for i := range y {
					y[i] -= h[i][stream] * points[want]
				}
			}
		}
	})
}

// Where the Gram matrix has lost every digit, QR must still undo the channel.
func TestNearSingularChannelsWithoutNoise(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		s := drawScene(t, r, 36, 1e-5, 1e-9)
		if s = newScene(r, s.Config, s.h, s.each, 0); s.Rx >= s.Tx {
			require.Equal(t, s.sent, s.detect(detector.NewZF(s.Config)))
			require.Equal(t, s.sent, s.detect(detector.NewMMSESIC(s.Config)))
		}
	})
}

// distances returns |y − Hx|² for every x, numbered by its bits.
func (s scene) distances(v int) []float64 {
	points, bits, h, y := s.Constellation.Points(), s.Constellation.Bits(), s.channel(v), s.vector(v)
	all := make([]float64, 1<<(bits*s.Tx))
	for candidate := range all {
		for i, sample := range y {
			for j, gain := range h[i] {
				sample -= gain * points[candidate>>(bits*(s.Tx-1-j))%len(points)]
			}
			all[candidate] += square(sample)
		}
	}
	return all
}

func TestSearchesEqualBruteForce(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		s := drawScene(t, r, 10, 1, 1e-6, 0)
		bits := s.Constellation.Bits() * s.Tx
		s.K, s.Unordered = 1<<(bits-s.Constellation.Bits()), rapid.Bool().Draw(t, "unordered")
		soft := []detector.SoftDetector{
			testkit.Must(detector.NewML(s.Config)), testkit.Must(detector.NewKBest(s.Config)), testkit.Must(detector.NewQRM(s.Config)),
		}
		decisions, llrs := [][]int{s.detect(detector.NewSphere(s.Config))}, [][]float64{}
		for _, d := range soft {
			decisions, llrs = append(decisions, s.detect(d, nil)), append(llrs, testkit.Must(d.LLR(nil, s.h, s.y, s.n0)))
		}
		const slack = 1e-7 // singular channels have ties
		for v := range s.vectors {
			all := s.distances(v)
			for i, labels := range decisions {
				chosen := 0
				for _, label := range labels[v*s.Tx:][:s.Tx] {
					chosen = chosen<<s.Constellation.Bits() | label
				}
				require.InDelta(t, slices.Min(all), all[chosen], slack, "detector %d", i)
			}
			for b := range bits {
				least := [2]float64{math.Inf(1), math.Inf(1)}
				for candidate, d := range all {
					side := &least[candidate>>(bits-1-b)&1]
					*side = min(*side, d)
				}
				for i, llr := range llrs {
					require.InDelta(t, least[1]-least[0], llr[v*bits+b]*s.n0, slack, "detector %d", i)
				}
			}
		}
	})
}

func TestSphereEqualsMLOnLargerTrees(t *testing.T) {
	r := testkit.Rand(4)
	for _, cfg := range []detector.Config{{Tx: 4, Rx: 4, Constellation: alphabets[3]}, {Tx: 8, Rx: 8, Constellation: alphabets[1]}} {
		s := newScene(r, cfg, testkit.Gaussian(r, 100*cfg.Tx*cfg.Rx), 1, 0.5)
		require.Equal(t, s.detect(detector.NewML(cfg)), s.detect(detector.NewSphere(cfg)))
	}
}
