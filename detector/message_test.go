package detector_test

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/internal/testkit"
)

func requireSameMessage(t require.TestingT, want, got *detector.Message) {
	require.Equal(t, want.Size, got.Size)
	testkit.Near(t, want.Precision, got.Precision, 1e-9)
	testkit.Near(t, want.WeightedMean, got.WeightedMean, 1e-9)
}

func TestPosteriorMomentsAreLinearMMSE(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawScene(t, r, 36, 1, 0)
		s.n0 = max(s.n0, 1e-3)
		prior := testkit.Must(detector.FromMoments(nil, s.Tx, make([]complex128, s.Tx), testkit.Identity(s.Tx, 1).Flat()))
		m := testkit.Must(detector.Observe(nil, s.Tx, s.Rx, s.h, s.y, s.n0))
		joined := testkit.Must(detector.EqualityNode(nil, m, prior))
		require.Equal(t, joined, testkit.Must(detector.EqualityNode(m, m, prior)))
		mean, covariance, err := joined.Moments(nil, nil)
		require.NoError(t, err)

		v := s.vectors - 1
		inverse := s.channel(v).Gram(s.n0).Inverse()
		testkit.Near(t, inverse.Mul(s.channel(v).H()).Apply(s.vector(v)), mean[v*s.Tx:], 1e-8)
		testkit.Near(t, inverse.Mul(testkit.Identity(s.Tx, complex(s.n0, 0))).Flat(), covariance[v*s.Tx*s.Tx:], 1e-8)
	})
}

func TestLinearNodeEqualsObservingThroughTheProduct(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		rx, rows, cols := 1+r.IntN(4), rapid.IntRange(1, 9).Draw(t, "rows"), rapid.IntRange(1, 19).Draw(t, "cols")
		a, h, y := testkit.Gaussian(r, rows*cols), testkit.Gaussian(r, rx*rows), testkit.Gaussian(r, 3*rx)
		for i := range a {
			a[i] *= complex(float64(r.IntN(2)), 0)
		}
		product := testkit.Reshape(h, 0, rx, rows).Mul(testkit.Reshape(a, 0, rows, cols)).Flat()
		node := testkit.Must(detector.NewLinearNode(mat.NewCDense(rows, cols, a)))
		requireSameMessage(t, testkit.Must(detector.Observe(nil, cols, rx, product, y, 0.5)),
			testkit.Must(node.Backward(nil, testkit.Must(detector.Observe(nil, rows, rx, h, y, 0.5)))))
	})
}

// The scenes include more streams than antennas, where W is singular.
func TestRuleOnAnObservationIsML(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawScene(t, r, 8, 1, 1e-2)
		s.n0 = max(s.n0, 1e-3)
		rule := testkit.Must(detector.NewRule(detector.RuleConfig{Constellation: s.Constellation, K: 256 * r.IntN(2)}))
		m, ml := testkit.Must(detector.Observe(nil, s.Tx, s.Rx, s.h, s.y, s.n0)), testkit.Must(detector.NewML(s.Config))
		require.Equal(t, s.detect(ml, nil), testkit.Must(rule.Decide(nil, m)))
		require.InDeltaSlice(t, testkit.Must(ml.LLR(nil, s.h, s.y, s.n0)), testkit.Must(rule.LLR(nil, m)), 1e-5)
	})
}

func TestRuleIsRightOrRefusesAnIndefinitePrecision(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		w, xi := testkit.Reshape(testkit.Gaussian(r, 4), 0, 2, 2).Gram(0), testkit.Gaussian(r, 2)
		w[0][1] *= complex(1+r.Float64()/2, 0)
		w[1][0] = cmplx.Conj(w[0][1])
		rule := testkit.Must(detector.NewRule(detector.RuleConfig{Constellation: alphabets[3]}))
		got, err := rule.Decide(nil, &detector.Message{Size: 2, Precision: w.Flat(), WeightedMean: xi})
		if err != nil {
			require.ErrorIs(t, err, decomp.ErrSingular)
			require.Less(t, real(w[0][0]*w[1][1]), square(w[0][1]))
			return
		}
		want, _ := searchAll(alphabets[3], 2, func(x []complex128) float64 {
			wx := w.Apply(x)
			return real(cmplx.Conj(x[0])*(wx[0]-2*xi[0]) + cmplx.Conj(x[1])*(wx[1]-2*xi[1]))
		})
		require.Equal(t, want, got)
	})
}

func TestMessagesNameBadArguments(t *testing.T) {
	failure := func(_ any, err error) error { return err }
	message := func(w ...complex128) *detector.Message {
		return &detector.Message{Size: 2, Precision: w, WeightedMean: make([]complex128, 2)}
	}
	s, good := paperScene(2, 1), message(1, 0, 0, 1)
	d, rule := testkit.Must(detector.NewSFBC(s.SFBCConfig)), testkit.Must(detector.NewRule(detector.RuleConfig{Constellation: s.Constellation}))
	node, endless := testkit.Must(detector.NewLinearNode(mat.NewCDense(3, 1, nil))), s.SFBCConfig
	endless.Iterations = 1001
	for cause, err := range map[string]error{
		"m is nil":                 failure(rule.Decide(nil, nil)),
		"m.Size is 0":              failure(rule.Decide(nil, new(detector.Message))),
		"3 values in Precision":    failure(rule.Decide(nil, message(1, 0, 0))),
		"want a Hermitian":         failure(rule.LLR(nil, message(1, 1i, 1i, 1))),
		"Precision[1] is":          failure(rule.LLR(nil, message(1, cmplx.NaN(), 0, 1))),
		"want an even number":      failure(detector.AlamoutiNode(nil, good)),
		"vectors of length 3":      failure(node.Backward(nil, good)),
		"a is nil":                 failure(detector.NewLinearNode(nil)),
		"dst overlaps":             failure(detector.EqualityNode(good, message(1, 0, 0, 1), good)),
		"n0 is -1":                 failure(detector.Observe(nil, 2, 2, s.h, s.y, -1)),
		"K is -1":                  failure(detector.NewRule(detector.RuleConfig{Constellation: s.Constellation, K: -1})),
		"Code is nil":              failure(detector.NewSFBC(detector.SFBCConfig{Rx: 1, Constellation: s.Constellation})),
		"Iterations is 1001":       failure(detector.NewSFBCLoop(endless)),
		"whole blocks of 2L = 4":   failure(d.Detect(nil, s.h[:4], s.y[:12], 1)),
		"prior has 1 messages":     failure(d.Posterior(nil, good, s.h, s.y, 1)),
		"SFBCLoop is nil or zero,": failure(new(detector.SFBCLoop).Detect(nil, s.h, s.y, 1)),
	} {
		require.ErrorContains(t, err, cause)
	}
	_, _, err := message(1, 1, 1, 1).Moments(nil, nil)
	require.ErrorIs(t, err, decomp.ErrSingular)
	require.ErrorIs(t, failure(detector.FromMoments(nil, 1, []complex128{1}, []complex128{0})), decomp.ErrSingular)
	for _, w := range []*detector.Message{message(1, 2, 2, 1), message(0.1, 0.16, 0.16, 0.1), message(1e6, 1e6+1, 1e6+1, 1e6)} {
		require.ErrorIs(t, failure(rule.Decide(nil, w)), decomp.ErrSingular, "a negative eigenvalue in %v", w.Precision)
	}
}
