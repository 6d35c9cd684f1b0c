package modem_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"sync"
	"testing"

	dsp "github.com/mjibson/go-dsp/fft"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func ExampleFFT() {
	fft, err := modem.NewFFT(3)
	if err != nil {
		panic(err)
	}
	spectrum, err := fft.Forward(nil, []complex128{1, 2, 3})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f\n", spectrum)
	// Output: [(6.0000+0.0000i) (-1.5000+0.8660i) (-1.5000-0.8660i)]
}

// dftBin is bin k of x by the definition.
func dftBin(x []complex128, k int) (sum complex128) {
	n := int64(len(x))
	for t, v := range x {
		sum += v * cmplx.Rect(1, -2*math.Pi*float64(int64(k)*int64(t)%n)/float64(n))
	}
	return sum
}

func TestFFTMatchesTheDefinition(t *testing.T) {
	sizes := []int{96, 97, 128, 256, 512, 1009, 1024, 1200, 2048, 4096}
	for n := 1; n <= 65; n++ {
		sizes = append(sizes, n)
	}
	if !testing.Short() {
		sizes = append(sizes, 8192, 10007, 1<<15, 50021)
	}
	testkit.EachTier(t, func(t *testing.T) {
		r := testkit.Rand(1)
		for _, n := range sizes {
			f := testkit.Must(modem.NewFFT(n))
			x := testkit.Gaussian(r, 2*n+1)[1:] // two blocks, off any alignment
			y := testkit.Must(f.Forward(nil, x))
			for i := range min(n, 6) {
				k := (i*(n/6|1) + 1) % n
				want := []complex128{dftBin(x[:n], k), dftBin(x[n:], k)}
				testkit.Near(t, want, []complex128{y[k], y[n+k]}, 1e-13*math.Sqrt(float64(n)))
			}
			if n <= 10007 {
				testkit.Near(t, dsp.FFT(x[n:]), y[n:], 1e-8)
			}
			testkit.Near(t, x, testkit.Must(f.Inverse(nil, y)), 1e-13)

			same := slices.Clone(x)
			testkit.Near(t, y, testkit.Must(f.Forward(same, same)), 0)
			testkit.Near(t, x, testkit.Must(f.Inverse(same, same)), 1e-13)
		}
	})
}

func TestFFTSizesStartTogether(t *testing.T) {
	var group sync.WaitGroup
	got := make([]complex128, 8)
	for i, n := range []int{64, 64, 60, 60, 61, 61, 256, 1009} {
		group.Go(func() {
			mean := slices.Repeat([]complex128{complex(1/float64(n), 0)}, n)
			got[i] = testkit.Must(testkit.Must(modem.NewFFT(n)).Forward(nil, mean))[0]
		})
	}
	group.Wait()
	testkit.Near(t, slices.Repeat([]complex128{1}, 8), got, 1e-12)
}

func TestFFTDoesNotAllocate(t *testing.T) {
	for _, n := range []int{1, 8, 128, 120, 127} {
		f, x := testkit.Must(modem.NewFFT(n)), make([]complex128, n)
		testkit.NoAllocs(t, func() { testkit.Must(f.Inverse(x, testkit.Must(f.Forward(x, x)))) })
	}
}

func TestFFTRefuses(t *testing.T) {
	_, err := modem.NewFFT(0)
	require.EqualError(t, err, "modem: size is 0, want 1 to 1048576")
	_, err = new(modem.FFT).Forward(nil, nil)
	require.ErrorContains(t, err, "nil or zero")

	f, x := testkit.Must(modem.NewFFT(4)), make([]complex128, 5)
	_, err = f.Forward(nil, x)
	require.EqualError(t, err, "modem: x has length 5, want a multiple of 4")
	_, err = f.Inverse(x[1:], x[:4])
	require.ErrorContains(t, err, "overlaps")
	x[2] = cmplx.NaN()
	_, err = f.Forward(nil, x[:4])
	require.ErrorContains(t, err, "x[2]")
}

func BenchmarkFFT(b *testing.B) {
	for _, n := range []int{64, 128, 1024, 4096, 1200, 1009} {
		x, y := testkit.Gaussian(testkit.Rand(1), n), make([]complex128, n)
		run := func(name string, f func()) {
			b.Run(fmt.Sprint(n, "/", name), func(b *testing.B) {
				for b.Loop() {
					f()
				}
			})
		}
		ours, gonum := testkit.Must(modem.NewFFT(n)), fourier.NewCmplxFFT(n)
		run("baseband", func() { testkit.Must(ours.Forward(y, x)) })
		run("go-dsp", func() { dsp.FFT(x) })
		run("gonum", func() { gonum.Coefficients(y, x) })
		if n&(n-1) == 0 {
			run("gonum-radix2", func() { fourier.CoefficientsRadix2(y[:copy(y, x)]) })
		}
		if n&(n-1) == 0 && n%3 == 1 {
			run("gonum-radix4", func() { fourier.CoefficientsRadix4(y[:copy(y, x)]) })
		}
	}
}
