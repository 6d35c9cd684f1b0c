package equalizer_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func ExampleOFDMEstimator() {
	ofdm, _ := modem.NewOFDM(modem.OFDMConfig{Size: 16, Prefix: 1})
	grid, _ := modem.NewPilotGrid(modem.PilotGridConfig{OFDM: ofdm, Tx: 2, Spacing: 4})
	frames, _ := grid.Insert(nil, make([]complex128, 2*len(grid.DataCells())))

	// One antenna hears the first at gain 1+i and the second at 0.5-2i.
	y := make([]complex128, 16)
	for k := range y {
		y[k] = (1+1i)*frames[0][k] + (0.5-2i)*frames[1][k]
	}

	est, _ := equalizer.NewOFDMEstimator(equalizer.OFDMEstimatorConfig{Grid: grid, Rx: 1, Prior: equalizer.TapPrior{Len: 2}})
	h, _ := est.Response(nil, [][]complex128{y}, 1e-4)
	fmt.Printf("%.2f\n", h[:2])
	// Output: [(1.00+1.00i) (0.50-2.00i)]
}

func pilotGrid(size, used int, cfg modem.PilotGridConfig) *modem.PilotGrid {
	cfg.OFDM = testkit.Must(modem.NewOFDM(modem.OFDMConfig{Size: size, Prefix: size / 4, Subcarriers: testkit.Must(modem.CenteredSubcarriers(size, used))}))
	return testkit.Must(modem.NewPilotGrid(cfg))
}

func drawOFDMEstimator(t *rapid.T, r *rand.Rand) equalizer.OFDMEstimatorConfig {
	grid := modem.PilotGridConfig{Tx: rapid.IntRange(1, 4).Draw(t, "tx"), Spacing: 2 + r.IntN(2), Period: 3}
	grid.Symbols = rapid.IntRange(5, 9).Draw(t, "symbols")
	return equalizer.OFDMEstimatorConfig{
		Grid: pilotGrid(16, 12+r.IntN(4), grid), Rx: 1 + r.IntN(2), Prior: equalizer.TapPrior{Powers: []float64{r.Float64() + 0.1, 0, 0.3}},
		Doppler: rapid.SampledFrom([]float64{0, 1e-4, 6e-4}).Draw(t, "doppler"),
	}
}

// The oracle inverts the covariance of all of an antenna's pilots at once.
func TestOFDMEstimatorIsTheWienerFilterOverTimeAndFrequency(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		cfg, n0 := drawOFDMEstimator(t, r), 0.01+r.Float64()
		grid, data := cfg.Grid.Config(), cfg.Grid.DataCells()
		bins := grid.OFDM.Subcarriers()
		used := len(bins)
		between := func(a, b int) (sum complex128) {
			for l, power := range cfg.Prior.Powers {
				sum += complex(power, 0) * binPhasor(bins[a%used]-bins[b%used], l, 16)
			}
			return sum * complex(math.J0(2*math.Pi*cfg.Doppler*20*float64(a/used-b/used)), 0)
		}
		y, want := gaussianRows(r, cfg.Rx, grid.Symbols*used), make([]complex128, len(data)*cfg.Rx*grid.Tx)
		var mse float64
		for antenna, comb := range cfg.Grid.Pilots() {
			var cells []int
			for _, symbol := range comb.Symbols {
				for _, k := range comb.Subcarriers {
					cells = append(cells, symbol*used+k)
				}
			}
			n := len(cells)
			among := testkit.Fill(n, n, func(i, j int) complex128 { return between(cells[i], cells[j]) })
			for i := range among {
				among[i][i] += complex(n0/float64(grid.Tx), 0)
			}
			with := testkit.Fill(len(y[0]), n, func(cell, j int) complex128 { return between(cell, cells[j]) })
			filter := with.Mul(among.Inverse())
			for rx, heard := range y {
				h := filter.Mul(testkit.Fill(n, 1, func(i, _ int) complex128 { return heard[cells[i]] / comb.Values[i%len(comb.Values)] }))
				for i, cell := range data {
					want[(i*cfg.Rx+rx)*grid.Tx+antenna] = h[cell][0]
				}
			}
			for cell := range filter {
				mse += real(between(0, 0)-filter[cell : cell+1].Mul(with[cell : cell+1].H())[0][0]) / float64(len(filter)*grid.Tx)
			}
		}
		est := testkit.Must(equalizer.NewOFDMEstimator(cfg))
		testkit.Near(t, want, testkit.Must(est.Response(nil, y, n0)), 1e-7)
		require.InDelta(t, mse, testkit.Must(est.MeanSquaredError(n0)), 1e-7)
	})
}

// throughCells sends the pilots alone through h, of shape [symbol][bin][rx][tx].
func throughCells(grid *modem.PilotGrid, h []complex128, rx int) [][]complex128 {
	cfg := grid.Config()
	bins, x := cfg.OFDM.Subcarriers(), testkit.Must(grid.Insert(nil, make([]complex128, cfg.Tx*len(grid.DataCells()))))
	return testkit.Fill(rx, len(x[0]), func(r, cell int) (sum complex128) {
		for t := range x {
			sum += h[((cell/len(bins)*cfg.OFDM.Size()+bins[cell%len(bins)])*rx+r)*cfg.Tx+t] * x[t][cell]
		}
		return sum
	})
}

func TestOFDMLeastSquaresFollowsAStraightLineExactly(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		cfg := drawOFDMEstimator(t, r)
		cfg.Method, cfg.Doppler = equalizer.LeastSquares, 1e-4
		grid := cfg.Grid.Config()
		var h []complex128
		links := gaussianRows(r, cfg.Rx*grid.Tx, 4)
		for i := range grid.Symbols * 16 {
			for _, g := range links {
				time := complex(float64(i/16), 0)
				h = append(h, g[0]+time*g[1]+(g[2]+time*g[3])*binPhasor(i%16, 2, 16))
			}
		}
		got := testkit.Must(testkit.Must(equalizer.NewOFDMEstimator(cfg)).Response(nil, throughCells(cfg.Grid, h, cfg.Rx), 5))
		testkit.Near(t, testkit.Must(cfg.Grid.Channels(nil, h, cfg.Rx)), got, 1e-9)
	})
}

// The stated error is over all cells, and the pilots take few of them here.
func TestOFDMEstimatorPredictsItsErrorOnAJakesChannel(t *testing.T) {
	const size, doppler, n0, frames = 64, 3e-4, 0.02, 300
	grid := pilotGrid(size, 52, modem.PilotGridConfig{Tx: 2, Symbols: 9, Spacing: 6, Period: 4})
	fading := testkit.Must(channel.NewJakes(channel.MultipathConfig{Tx: 2, Rx: 1, Profile: testkit.Must(channel.EPA.Profile(7.68e6, 0))}, doppler))
	var last float64
	for _, method := range []equalizer.Estimation{equalizer.LMMSE, equalizer.LeastSquares} {
		est := testkit.Must(equalizer.NewOFDMEstimator(equalizer.OFDMEstimatorConfig{
			Grid: grid, Rx: 1, Prior: equalizer.TapPrior{Covariance: testkit.Must(fading.Covariance())}, Doppler: doppler, Method: method,
		}))
		r, errors := testkit.Rand(1), make([]float64, frames)
		for frame := range errors {
			require.NoError(t, fading.Draw(r))
			var taps []complex128
			for symbol := range 9 {
				taps = slices.Concat(taps, testkit.Must(fading.Taps(nil, symbol*80)))
			}
			h := testkit.Must(fading.Response(nil, taps, size))
			got := testkit.Must(est.Response(nil, withNoise(r, throughCells(grid, h, 1), n0), n0))
			for i, v := range testkit.Must(grid.Channels(nil, h, 1)) {
				errors[frame] += real((v-got[i])*cmplx.Conj(v-got[i])) / float64(len(got))
			}
		}
		mean, deviation := stat.MeanStdDev(errors, nil)
		testkit.Agree(t, testkit.Must(est.MeanSquaredError(n0)), 0, mean, deviation/math.Sqrt(frames))
		require.Greater(t, mean, last)
		last = mean
	}
}

func TestOFDMEstimatorNamesBadArguments(t *testing.T) {
	good := equalizer.OFDMEstimatorConfig{
		Grid: pilotGrid(64, 52, modem.PilotGridConfig{Tx: 2, Symbols: 9, Spacing: 4, Period: 8}), Rx: 1, Prior: equalizer.TapPrior{Len: 4},
	}
	type config = equalizer.OFDMEstimatorConfig
	for cause, change := range map[string]func(*config){
		"Grid is nil":                        func(c *config) { c.Grid = nil },
		"Rx is 0":                            func(c *config) { c.Rx = 0 },
		"Doppler is NaN":                     func(c *config) { c.Doppler = math.NaN() },
		"Method is 2":                        func(c *config) { c.Method = 2 },
		"too few pilots: even without noise": func(c *config) { c.Prior.Len = 20 },
		"too few pilots: 13 observations":    func(c *config) { c.Prior.Len, c.Method = 14, equalizer.LeastSquares },
		"want a shorter Period":              func(c *config) { c.Doppler = 1e-3 },
	} {
		cfg := good
		change(&cfg)
		_, err := equalizer.NewOFDMEstimator(cfg)
		require.ErrorContains(t, err, cause)
	}
	est, frame := testkit.Must(equalizer.NewOFDMEstimator(good)), make([]complex128, 9*52)
	_, err := est.Response(nil, [][]complex128{frame[1:]}, 1)
	require.ErrorContains(t, err, "want 9 symbols of 52")
	_, err = est.Response(nil, [][]complex128{frame}, -1)
	require.ErrorContains(t, err, "n0 is -1")
}

// BenchmarkOFDMEstimator estimates a frame of 2×2 with 1200 subcarriers.
func BenchmarkOFDMEstimator(b *testing.B) {
	grid, y := pilotGrid(2048, 1200, modem.PilotGridConfig{Tx: 2, Symbols: 14, Spacing: 6, Period: 4}), gaussianRows(testkit.Rand(1), 2, 14*1200)
	est := testkit.Must(equalizer.NewOFDMEstimator(equalizer.OFDMEstimatorConfig{Grid: grid, Rx: 2, Prior: equalizer.TapPrior{Len: 80}, Doppler: 1e-5}))
	h := testkit.Must(est.Response(nil, y, 0.01))
	b.ReportAllocs()
	for b.Loop() {
		testkit.Must(est.Response(h, y, 0.01))
	}
}
