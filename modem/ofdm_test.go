package modem_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func ExampleOFDM() {
	ofdm, _ := modem.NewOFDM(modem.OFDMConfig{Size: 4, Prefix: 1, Subcarriers: []int{1, 3}})
	samples, _ := ofdm.Modulate(nil, []complex128{1, 1})
	for _, v := range samples {
		fmt.Print(int(math.Round(real(v))), " ")
	}
	back, _ := ofdm.Demodulate(nil, samples)
	fmt.Printf("carry %.0f and %.0f\n", real(back[0]), real(back[1]))
	// Output: 0 1 0 -1 0 carry 1 and 1
}

func ExampleCenteredSubcarriers() {
	fmt.Println(modem.CenteredSubcarriers(8, 4))
	// Output: [6 7 1 2] <nil>
}

func ExamplePilotGrid() {
	ofdm, _ := modem.NewOFDM(modem.OFDMConfig{Size: 6})
	grid, _ := modem.NewPilotGrid(modem.PilotGridConfig{OFDM: ofdm, Tx: 2, Symbols: 2, Spacing: 3})
	for t, comb := range grid.Pilots() {
		fmt.Println("antenna", t, "has pilots in symbols", comb.Symbols, "on subcarriers", comb.Subcarriers)
	}
	fmt.Println("data", grid.DataCells())
	// Output:
	// antenna 0 has pilots in symbols [0] on subcarriers [0 3]
	// antenna 1 has pilots in symbols [0] on subcarriers [1 4]
	// data [2 5 6 7 8 9 10 11]
}

func drawOFDM(t *rapid.T, r *rand.Rand) *modem.OFDM {
	size := rapid.SampledFrom([]int{1, 2, 3, 12, 17, 64, 77, 128}).Draw(t, "size")
	cfg := modem.OFDMConfig{Size: size, Prefix: rapid.IntRange(0, size).Draw(t, "prefix")}
	if rapid.Bool().Draw(t, "own carriers") {
		cfg.Subcarriers = r.Perm(size)[:1+r.IntN(size)]
	}
	return testkit.Must(modem.NewOFDM(cfg))
}

func TestOFDMTurnsEchoesIntoGains(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		o := drawOFDM(t, r)
		bins, size, length := o.Subcarriers(), o.Size(), o.Size()+o.Prefix()
		x, taps := testkit.Gaussian(r, 3*len(bins)), testkit.Gaussian(r, 1+o.Prefix())
		sent := testkit.Must(o.Modulate(nil, x))
		require.Len(t, sent, 3*length)

		want := make([]complex128, size)
		for i, k := range bins {
			want[k] = x[i] * complex(math.Sqrt(float64(size)), 0)
		}
		for k := range want {
			testkit.Near(t, want[k:k+1], []complex128{dftBin(sent[o.Prefix():length], k)}, 1e-10)
		}

		heard, folded := make([]complex128, len(sent)), make([]complex128, size)
		for l, tap := range taps {
			for n := l; n < len(sent); n++ {
				heard[n] += tap * sent[n-l]
			}
			folded[l%size] += tap
		}
		for i := range x {
			x[i] *= dftBin(folded, bins[i%len(bins)])
		}
		testkit.Near(t, x, testkit.Must(o.Demodulate(nil, heard)), 1e-9)

		// Receiving leaves nothing on the unused subcarriers.
		testkit.Must(o.Demodulate(nil, testkit.Gaussian(r, length)))
		require.Equal(t, make([]complex128, length), testkit.Must(o.Modulate(nil, make([]complex128, len(bins)))))
	})
}

// Unused subcarriers lower a sample's power by 0.902 dB, and the prefix spends
// 0.969 dB more energy. Noise keeps its variance.
func TestOFDMPowerWith52Of64Carriers(t *testing.T) {
	const symbols = 2000
	r := testkit.Rand(1)
	o := testkit.Must(modem.NewOFDM(modem.OFDMConfig{Size: 64, Prefix: 16, Subcarriers: testkit.Must(modem.CenteredSubcarriers(64, 52))}))
	decibels := func(x []complex128, per int) (sum float64) {
		for _, v := range x {
			sum += real(v)*real(v) + imag(v)*imag(v)
		}
		return 10 * math.Log10(sum/float64(per))
	}
	x := testkit.Gaussian(r, 52*symbols)
	sent, stdErr := testkit.Must(o.Modulate(nil, x)), 10/math.Ln10/math.Sqrt(52*symbols)
	testkit.Agree(t, -0.902, 0, decibels(sent, len(sent)), stdErr)
	testkit.Agree(t, 0.969, 0, decibels(sent, len(x)), stdErr)
	testkit.Agree(t, 0, 0, decibels(testkit.Must(o.Demodulate(nil, testkit.Gaussian(r, len(sent)))), len(x)), stdErr)
}

func TestPilotGridGivesEveryCellOneUse(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		o := drawOFDM(t, r)
		bins, tx, rx := o.Subcarriers(), rapid.IntRange(1, 5).Draw(t, "tx"), 1+r.IntN(3)
		cfg := modem.PilotGridConfig{OFDM: o, Tx: tx, Spacing: 1 + r.IntN(len(bins))}
		cfg.Period = tx/cfg.Spacing + 1 + r.IntN(3)
		cfg.Symbols = cfg.Period + r.IntN(6)
		grid := testkit.Must(modem.NewPilotGrid(cfg))
		cells := grid.DataCells()
		x := testkit.Gaussian(r, tx*len(cells))
		frames := testkit.Must(grid.Insert(nil, x))
		require.Equal(t, x, testkit.Must(grid.Extract(nil, frames)))

		all, vectors := slices.Clone(cells), testkit.Must(modem.Interleave(nil, frames))
		for antenna, comb := range grid.Pilots() {
			require.NotEmpty(t, comb.Symbols)
			for _, symbol := range comb.Symbols {
				for i, k := range comb.Subcarriers {
					cell, want, pilot := symbol*len(bins)+k, make([]complex128, tx), comb.Values[i]
					all, want[antenna] = append(all, cell), pilot
					testkit.Near(t, want, vectors[cell*tx:][:tx], 0)
					require.InDelta(t, tx, real(pilot)*real(pilot)+imag(pilot)*imag(pilot), 1e-12)
				}
			}
		}
		slices.Sort(all)
		require.Len(t, all, len(frames[0]))
		require.Len(t, slices.Compact(all), len(frames[0]))

		var want []complex128
		h := testkit.Gaussian(r, cfg.Symbols*o.Size()*rx*tx)
		for _, cell := range cells {
			want = append(want, h[(cell/len(bins)*o.Size()+bins[cell%len(bins)])*rx*tx:][:rx*tx]...)
		}
		testkit.Near(t, want, testkit.Must(grid.Channels(nil, h, rx)), 0)
	})
}

func TestOFDMNamesBadArguments(t *testing.T) {
	o, x := testkit.Must(modem.NewOFDM(modem.OFDMConfig{Size: 4, Prefix: 1})), make([]complex128, 16)
	grid := testkit.Must(modem.NewPilotGrid(modem.PilotGridConfig{OFDM: o, Tx: 1, Spacing: 2}))
	for cause, err := range map[string]error{
		"y has length 16, want a multiple of 5": refusal(o.Demodulate(nil, x)), // two symbols and 6 more samples
		"x has length 6":                        refusal(o.Modulate(nil, x[:6])),
		"x[1] is":                               refusal(o.Modulate(nil, []complex128{0, complex(math.NaN(), 0), 0, 0})),
		"dst overlaps x":                        refusal(o.Modulate(x, x[:4])),
		"OFDM is nil":                           refusal(new(modem.OFDM).Modulate(nil, x)),
		"Size is 0":                             refusal(modem.NewOFDM(modem.OFDMConfig{})),
		"Prefix is 5":                           refusal(modem.NewOFDM(modem.OFDMConfig{Size: 4, Prefix: 5})),
		"Subcarriers[0] is 4":                   refusal(modem.NewOFDM(modem.OFDMConfig{Size: 4, Subcarriers: []int{4}})),
		"bin 1 twice":                           refusal(modem.NewOFDM(modem.OFDMConfig{Size: 4, Subcarriers: []int{1, 1}})),
		"Subcarriers is empty":                  refusal(modem.NewOFDM(modem.OFDMConfig{Size: 4, Subcarriers: []int{}})),
		"used is 64":                            refusal(modem.CenteredSubcarriers(64, 64)),
		"y[1] has 1 samples":                    refusal(modem.Interleave(nil, [][]complex128{x, x[:1]})),
		"too few pilots":                        refusal(modem.NewPilotGrid(modem.PilotGridConfig{OFDM: o, Tx: 3, Spacing: 2})),
		"fill the frame":                        refusal(modem.NewPilotGrid(modem.PilotGridConfig{OFDM: o, Tx: 2, Spacing: 2})),
		"Spacing is 0":                          refusal(modem.NewPilotGrid(modem.PilotGridConfig{OFDM: o, Tx: 1})),
		"each of 2 data cells":                  refusal(grid.Insert(nil, x)),
		"y has 16 cells":                        refusal(grid.Extract(nil, [][]complex128{x})),
		"h has length 16":                       refusal(grid.Channels(nil, x, 1)),
	} {
		require.ErrorContains(t, err, cause)
	}
}

func BenchmarkOFDM(b *testing.B) {
	for _, c := range [][2]int{{64, 52}, {1536, 900}, {2048, 1200}} {
		b.Run(fmt.Sprint(c[0]), func(b *testing.B) {
			o := testkit.Must(modem.NewOFDM(modem.OFDMConfig{Size: c[0], Prefix: c[0] / 8, Subcarriers: testkit.Must(modem.CenteredSubcarriers(c[0], c[1]))}))
			x := testkit.Gaussian(testkit.Rand(1), c[1])
			var samples, back []complex128
			b.ReportAllocs()
			for b.Loop() {
				samples = testkit.Must(o.Modulate(samples, x))
				back = testkit.Must(o.Demodulate(back, samples))
			}
		})
	}
}
