package modem_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func mtmfskOf(weight, bits, samples int) *modem.MTMFSK {
	design := testkit.Must(modem.NewSteiner(weight, bits))
	return testkit.Must(modem.NewMTMFSK(modem.MTMFSKConfig{Design: design, Bits: bits, Samples: samples}))
}

func ExampleSteiner() {
	design, _ := modem.NewSteiner(3, 4)
	fmt.Println(design.Size(), "blocks on", design.Tones(), "tones:", design.Blocks()[:3])

	_, err := modem.NewSteinerFromBlocks([][]int{{0, 1, 2}, {0, 1, 3}})
	fmt.Println(err)
	// Output:
	// 26 blocks on 13 tones: [[0 2 8] [1 3 9] [2 4 10]]
	// modem: tones 0 and 1 are in blocks[0] and blocks[1], want each pair in one block
}

func ExampleMTMFSK() {
	design, _ := modem.NewSteiner(3, 6)
	m, _ := modem.NewMTMFSK(modem.MTMFSKConfig{Design: design})
	wave, _ := m.Modulate(nil, []int{5, 63, 20})

	// The second branch is weak and has another phase, which the receiver need not know.
	other := make([]complex128, len(wave))
	for t, v := range wave {
		other[t] = 0.3i * v
	}
	labels, _ := m.Demodulate(nil, [][]complex128{wave, other})
	fmt.Println(m.Bits(), "bits on", design.Tones(), "tones:", labels)
	// Output: 6 bits on 21 tones: [5 63 20]
}

func TestSteinerSystemsCoverEachPairOnce(t *testing.T) {
	for weight, sizes := range map[int][10]int{
		3: {7, 7, 9, 13, 15, 21, 31, 43, 57, 79},
		4: {13, 13, 13, 16, 25, 37, 40, 61, 85, 112},
		5: {21, 21, 21, 21, 41, 41, 61, 81, 105, 145},
	} {
		for i, v := range sizes {
			design := testkit.Must(modem.NewSteiner(weight, i+1))
			require.Equal(t, v, design.Tones())
			require.GreaterOrEqual(t, design.Size(), 2<<i)
			blocks, covered, meetFirst := design.Blocks(), make([]int, v*v), -1
			for _, block := range blocks {
				require.Len(t, block, weight)
				for j, a := range block {
					for _, b := range block[:j] {
						covered[a*v+b]++
						covered[b*v+a]++
					}
				}
				if slices.ContainsFunc(block, func(tone int) bool { return slices.Contains(blocks[0], tone) }) {
					meetFirst++
				}
			}
			for tone := range v {
				covered[tone*v+tone]++
			}
			require.True(t, slices.Min(covered) == 1 && slices.Max(covered) == 1, "w = %d, v = %d", weight, v)
			disjoint, intersecting := design.Rivals()
			require.Equal(t, []int{len(blocks) - 1 - meetFirst, meetFirst}, []int{disjoint, intersecting})
		}
	}
}

func TestSteinerVerifiesADesign(t *testing.T) {
	pairs := [][]int{{0, 1}, {2, 0}, {1, 2}}
	design := testkit.Must(modem.NewSteinerFromBlocks(pairs))
	pairs[0][0], design.Blocks()[0][0] = 9, 9
	require.Equal(t, [][]int{{0, 1}, {2, 0}, {1, 2}}, design.Blocks())

	for cause, blocks := range map[string][][]int{
		"number of blocks":          nil,
		"length of blocks[0]":       {{}, {}},
		"blocks[1] has 1 tones":     {{0, 1}, {2}},
		"blocks[1][0] is -1":        {{0, 1}, {-1, 2}},
		"holds tone 0 twice":        {{0, 0}, {0, 1}},
		"holds tone 1 twice":        {{0, 1, 1}, {0, 2, 3}},
		"1 and 2 share no block":    {{0, 1}, {0, 2}},
		"tone 1 is in 0 blocks":     {{0}, {2}},
		"tone 0 is in 2 blocks":     {{0}, {0}},
		"in blocks[0] and blocks[1": {{0, 1}, {1, 0}},
	} {
		_, err := modem.NewSteinerFromBlocks(blocks)
		require.ErrorContains(t, err, cause)
	}
}

func TestMTMFSKSendsThePapersWaveform(t *testing.T) {
	for _, c := range [][3]int{{3, 4, 0}, {3, 4, 13}, {4, 4, 50}, {1, 2, 0}} {
		m := mtmfskOf(c[0], c[1], c[2])
		labels, v, n := []int{3, 0, 2}, float64(m.Design().Tones()), float64(m.Samples())
		var want []complex128
		for _, label := range labels {
			for time := range m.Samples() {
				var sum complex128
				for _, tone := range m.Design().Blocks()[label] { // (1) and (2), with k = tone + 1
					sum += cmplx.Rect(1/math.Sqrt(n*float64(c[0])), math.Pi*(2*float64(tone+1)-1-v)*float64(time)/n)
				}
				want = append(want, sum)
			}
		}
		testkit.Near(t, want, testkit.Must(m.Modulate(nil, labels)), 1e-13)
		testkit.Near(t, testkit.Must(m.Map(nil, labels)), testkit.Must(m.Correlate(nil, want)), 1e-13)
	}
}

func TestMTMFSKDecoderEqualsExhaustiveSearch(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		m := mtmfskOf([]int{1, 3, 4, 5}[r.IntN(4)], 1+r.IntN(8), 0)
		blocks, tones := m.Design().Blocks()[:1<<m.Bits()], m.Design().Tones()
		draw := []func() float64{r.ExpFloat64, r.NormFloat64, func() float64 { return float64(r.IntN(3)) / 10 }}[r.IntN(3)]
		energy := make([]float64, 20*tones)
		for i := range energy {
			energy[i] = draw()
		}
		var want []int
		for symbol := range slices.Chunk(energy, tones) {
			sums := make([]float64, len(blocks))
			for label, block := range blocks {
				for _, tone := range block {
					sums[label] += symbol[tone]
				}
			}
			want = append(want, slices.Index(sums, slices.Max(sums)))
		}
		require.Equal(t, want, testkit.Must(m.Decode(nil, energy)))
	})
}

func TestMTMFSKDemodulateIsItsThreeStages(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		m, r := mtmfskOf(4, 5, 0), testkit.Rand(1)
		var y, z [][]complex128
		want := make([]float64, 41*25)
		for branch := range 3 {
			y = append(y, testkit.Gaussian(r, 41*m.Samples()))
			z = append(z, testkit.Must(m.Correlate(nil, y[branch])))
			for i, v := range z[branch] {
				want[i] += real(v * cmplx.Conj(v))
			}
		}
		require.InDeltaSlice(t, want, testkit.Must(m.Combine(nil, z)), 1e-13)
		labels := testkit.Must(m.Demodulate(nil, y))
		require.Equal(t, testkit.Must(m.Decode(nil, want)), labels)
		testkit.NoAllocs(t, func() {
			y[0] = testkit.Must(m.Modulate(y[0], labels))
			labels = testkit.Must(m.Demodulate(labels, y))
		})
	})
}

func TestMTMFSKRefusesBadInput(t *testing.T) {
	refusal := func(_ any, err error) string { require.Error(t, err); return err.Error() }
	m, x := mtmfskOf(3, 4, 0), make([]complex128, 32)
	require.Contains(t, refusal(modem.NewMTMFSK(modem.MTMFSKConfig{})), "Design")
	require.Contains(t, refusal(modem.NewMTMFSK(modem.MTMFSKConfig{Design: m.Design(), Bits: 5})), "Bits is 5")
	require.Contains(t, refusal(modem.NewMTMFSK(modem.MTMFSKConfig{Design: m.Design(), Samples: 12})), "Samples is 12")
	require.Contains(t, refusal(modem.NewSteiner(2, 4)), "weight is 2")
	require.Contains(t, refusal(m.Modulate(nil, []int{16})), "labels[0] is 16")
	require.Contains(t, refusal(m.Correlate(nil, x[:22])), "multiple of 16")
	require.Contains(t, refusal(m.Correlate(x, x)), "overlaps")
	require.Contains(t, refusal(m.Demodulate(nil, [][]complex128{x, x[:16]})), "y[1]")
	require.Contains(t, refusal(m.Combine(nil, nil)), "z has 0")
	require.Contains(t, refusal(m.Decode(nil, slices.Repeat([]float64{math.NaN()}, 13))), "NaN")
	require.Contains(t, refusal((*modem.MTMFSK)(nil).Synthesize(nil, x)), "nil or zero")
}
