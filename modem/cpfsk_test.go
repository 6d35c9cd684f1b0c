package modem_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	dspfft "github.com/mjibson/go-dsp/fft"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func cpfskOf(tones int, index float64, samples int) *modem.CPFSK {
	return testkit.Must(modem.NewCPFSK(modem.CPFSKConfig{Tones: tones, Index: index, Samples: samples}))
}

func ExampleCPFSK() {
	fsk, _ := modem.NewCPFSK(modem.CPFSKConfig{Tones: 4, Index: 0.7, Samples: 16})
	x, _ := fsk.Modulate(nil, []int{0, 3, 2, 2, 1})
	for i := range x {
		x[i] *= 0.1i // the detector needs neither phase nor level
	}
	labels, _ := fsk.Demodulate(nil, x)
	fmt.Printf("%d samples carry %v and end at phase %.1fπ\n", len(x), labels, fsk.Phase()/math.Pi)
	// Output: 80 samples carry [0 3 2 2 1] and end at phase 0.1π
}

func TestCPFSKKeepsItsPhase(t *testing.T) {
	msk := cpfskOf(2, 0.5, 4)
	whole := testkit.Must(msk.Modulate(nil, []int{1, 1, 1}))
	require.InDelta(t, 3*math.Pi/2, msk.Phase(), 1e-12)
	msk.Reset()
	first := testkit.Must(msk.Modulate(nil, []int{1}))
	require.Equal(t, whole, append(first, testkit.Must(msk.Modulate(nil, []int{1, 1}))...))
}

func TestCPFSKIntegratesItsFrequency(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		bits, samples := rapid.IntRange(1, 5).Draw(t, "bits"), rapid.IntRange(1, 13).Draw(t, "samples")
		index := rapid.Float64Range(0.01, 3).Draw(t, "index")
		fsk := cpfskOf(1<<bits, index, samples)
		require.Equal(t, []int{bits, samples}, []int{fsk.Bits(), fsk.Samples()})
		var labels []int
		var want []complex128
		phase := 0.0
		for range 20 {
			m := r.IntN(1 << bits)
			labels = append(labels, m^m>>1)
			for range samples {
				want = append(want, cmplx.Rect(1, phase))
				phase += math.Pi * index * float64(2*m+1-1<<bits) / float64(samples)
			}
		}
		cut := r.IntN(21)
		got := append(testkit.Must(fsk.Modulate(nil, labels[:cut])), testkit.Must(fsk.Modulate(nil, labels[cut:]))...)
		testkit.Near(t, want, got, 1e-9)
	})
}

func TestCPFSKEnergyDetectorMeetsTheClosedForm(t *testing.T) {
	orthogonal := func(tones int, esN0 float64) (ser float64) {
		for k := 1; k < tones; k++ {
			ser -= math.Pow(-1, float64(k)) * float64(combin.Binomial(tones-1, k)) / float64(k+1) * math.Exp(-esN0*float64(k)/float64(k+1))
		}
		return ser
	}
	for _, c := range []struct {
		tones          int
		index, db, ser float64
	}{
		{2, 1, 8, orthogonal(2, math.Pow(10, 0.8))},
		{4, 1, 6, orthogonal(4, 2*math.Pow(10, 0.6))},
		{8, 1, 5, orthogonal(8, 3*math.Pow(10, 0.5))},
		{2, 0.7, 8, 0.0354}, // Marcum's Q for tones that correlate 0.37
	} {
		const symbols = 20000
		fsk, r := cpfskOf(c.tones, c.index, 8), testkit.Rand(1)
		sent := testkit.Must(modem.RandomLabels(nil, symbols, fsk.Bits(), r))
		y := testkit.Must(fsk.Modulate(nil, sent))
		sigma := math.Sqrt(8 / float64(fsk.Bits()) * math.Pow(10, -c.db/10))
		for i, w := range testkit.Gaussian(r, len(y)) {
			y[i] = y[i]*1i + complex(sigma, 0)*w
		}
		wrong := []int{0}
		require.NoError(t, modem.CountSymbolErrors(wrong, sent, testkit.Must(fsk.Demodulate(nil, y))))
		testkit.Agree(t, c.ser, 0, float64(wrong[0])/symbols, math.Sqrt(c.ser*(1-c.ser)/symbols))
	}
}

func TestCPFSKCorrelateGivesThePhase(t *testing.T) {
	fsk := cpfskOf(2, 1, 5)
	z := testkit.Must(fsk.Correlate(nil, testkit.Must(fsk.Modulate(nil, []int{1, 0}))))
	testkit.Near(t, []complex128{0, 5, -5, 0}, z, 1e-12)
}

func TestCPFSKBlockSpectrumIsTheMeanOverAllBlocks(t *testing.T) {
	for _, c := range []struct {
		tones, samples, symbols int
		index                   float64
	}{{2, 8, 6, 0.7}, {4, 5, 3, 0.31}, {2, 3, 5, 1}, {4, 16, 4, 2}, {8, 7, 1, 0.5}} {
		fsk := cpfskOf(c.tones, c.index, c.samples)
		want, blocks := make([]float64, c.samples*c.symbols), 1<<(fsk.Bits()*c.symbols)
		for block := range blocks {
			labels := make([]int, c.symbols)
			for k := range labels {
				labels[k] = block >> (k * fsk.Bits()) % c.tones
			}
			for k, v := range dspfft.FFT(testkit.Must(fsk.Modulate(nil, labels))) {
				want[k] += real(v*cmplx.Conj(v)) / float64(blocks*len(want))
			}
		}
		require.InDeltaSlice(t, want, testkit.Must(fsk.BlockSpectrum(nil, c.symbols)), 1e-9)
	}
}

func TestCPFSKSpectrum(t *testing.T) {
	const step = 1.0 / 256
	var grid []float64
	for f := -16 + step/2; f < 16; f += step {
		grid = append(grid, f)
	}
	t.Run("MSK", func(t *testing.T) {
		for i, got := range testkit.Must(cpfskOf(2, 0.5, 0).Spectrum(nil, grid)) {
			f := grid[i]
			require.InDelta(t, math.Pow(4/math.Pi*math.Cos(2*math.Pi*f)/(1-16*f*f), 2), got, 1e-10)
		}
	})
	t.Run("power", func(t *testing.T) {
		for _, c := range []struct {
			tones        int
			index, lines float64
		}{{2, 0.7, 0}, {8, 0.7, 0}, {4, 1.3, 0}, {2, 1, 0.5}, {4, 2, 0.25}} {
			total := c.lines
			for _, density := range testkit.Must(cpfskOf(c.tones, c.index, 0).Spectrum(nil, grid)) {
				total += density * step
			}
			require.InDelta(t, 1, total, 1e-4, "%+v", c)
		}
	})
	t.Run("limit of long blocks", func(t *testing.T) {
		const symbols, samples = 256, 64
		fsk := cpfskOf(4, 0.7, samples)
		block := testkit.Must(fsk.BlockSpectrum(nil, symbols))
		for k := 0; k < 3*symbols; k += 7 {
			density := testkit.Must(fsk.Spectrum(nil, []float64{float64(k) / symbols}))
			require.InDelta(t, density[0], block[k]/samples, 2e-3)
		}
	})
}

func TestCPFSKRefuses(t *testing.T) {
	for cause, cfg := range map[string]modem.CPFSKConfig{
		"Tones is 3":    {Tones: 3, Index: 1},
		"Index is NaN":  {Tones: 2, Index: math.NaN()},
		"Samples is -1": {Tones: 2, Index: 1, Samples: -1},
	} {
		_, err := modem.NewCPFSK(cfg)
		require.ErrorContains(t, err, cause)
	}
	fsk := cpfskOf(2, 0.7, 4)
	_, err := fsk.Modulate(nil, []int{1, 2})
	require.ErrorContains(t, err, "labels[1] is 2")
	require.Zero(t, fsk.Phase(), "a refused call leaves the phase alone")
	_, err = fsk.Demodulate(nil, make([]complex128, 5))
	require.ErrorContains(t, err, "multiple of 4")
	_, err = cpfskOf(8, 1, 4).Demodulate(nil, make([]complex128, 4))
	require.ErrorContains(t, err, "alias")
	_, err = fsk.Spectrum(nil, []float64{math.Inf(1)})
	require.ErrorContains(t, err, "frequency is +Inf")
	_, err = fsk.BlockSpectrum(nil, math.MaxInt)
	require.ErrorContains(t, err, "symbols is")
	_, err = new(modem.CPFSK).Modulate(nil, nil)
	require.ErrorContains(t, err, "constructor")
}

func TestCPFSKAllocatesNothing(t *testing.T) {
	fsk, labels := cpfskOf(8, 0.7, 0), make([]int, 100)
	var x []complex128
	testkit.NoAllocs(t, func() {
		x = testkit.Must(fsk.Modulate(x, labels))
		labels = testkit.Must(fsk.Demodulate(labels, x))
	})
}
