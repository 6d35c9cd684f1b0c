package modem_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func TestLabelsAreTheirBinaryDigits(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		width, labels, want := rapid.IntRange(1, 30).Draw(t, "width"), make([]int, 1+r.IntN(20)), ""
		for i := range labels {
			labels[i] = r.IntN(1 << width)
			want += fmt.Sprintf("%0*b", width, labels[i])
		}
		bits := testkit.Must(modem.Unpack(nil, labels, width))
		var got strings.Builder
		for _, b := range bits {
			got.WriteString(strconv.Itoa(int(b)))
		}
		require.Equal(t, want, got.String())
		require.Equal(t, labels, testkit.Must(modem.Pack(nil, bits, width)))
	})
}

// Each bit of a label is fair, and so is its sum with the next label's, also
// where one random word ends and the next begins.
func TestRandomLabelsAreFairAndIndependent(t *testing.T) {
	const n = 4001
	for _, width := range []int{1, 2, 3, 7, 16, 22, 30} {
		labels := testkit.Must(modem.RandomLabels(nil, n+1, width, testkit.Rand(1)))
		bits := testkit.Must(modem.Unpack(nil, labels, width))
		for b := range width {
			var ones, changes float64
			for i := b; i < n*width; i += width {
				ones, changes = ones+float64(bits[i]), changes+float64(bits[i]^bits[i+width])
			}
			testkit.Agree(t, 0.5, 0, ones/n, 0.5/math.Sqrt(n))
			testkit.Agree(t, 0.5, 0, changes/n, 0.5/math.Sqrt(n))
		}
		require.Equal(t, labels[:99], testkit.Must(modem.RandomLabels(nil, 99, width, testkit.Rand(1))))
	}
}

func TestErrorCountsFindPlantedErrors(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		trials, run := 1+r.IntN(5), r.IntN(20)
		sent := testkit.Must(modem.RandomLabels(nil, trials*run, 30, r))
		got, wantBits, wantSymbols := make([]int, len(sent)), make([]int, trials), make([]int, trials)
		for i := range got {
			got[i] = sent[i]
			flips := r.Perm(30)[:r.IntN(4)]
			for _, b := range flips {
				got[i] ^= 1 << b
			}
			wantBits[i/run] += len(flips)
			wantSymbols[i/run] += min(len(flips), 1)
		}
		counts := r.Perm(trials) // what it held does not matter
		require.NoError(t, modem.CountBitErrors(counts, sent, got))
		require.Equal(t, wantBits, counts)
		require.NoError(t, modem.CountSymbolErrors(counts, sent, got))
		require.Equal(t, wantSymbols, counts)
	})
}

func TestLabelsReuseTheirDestinations(t *testing.T) {
	r, counts := testkit.Rand(1), make([]int, 4)
	var sent, got []int
	var bits []byte
	testkit.NoAllocs(t, func() {
		sent = testkit.Must(modem.RandomLabels(sent, 40, 6, r))
		bits = testkit.Must(modem.Unpack(bits, sent, 6))
		got = testkit.Must(modem.Pack(got, bits, 6))
		counts = testkit.Must(counts, modem.CountBitErrors(counts, sent, got))
	})
}

func TestLabelsNameBadArguments(t *testing.T) {
	r, three := testkit.Rand(1), []int{0, 1, 2}
	for cause, err := range map[string]error{
		"width is 0":          refusal(modem.Pack(nil, nil, 0)),
		"width is 31":         refusal(modem.Unpack(nil, nil, 31)),
		"width is -1":         refusal(modem.RandomLabels(nil, 1, -1, r)),
		"bits has length 3":   refusal(modem.Pack(nil, []byte{0, 1, 0}, 2)),
		"bits[0] is 49":       refusal(modem.Pack(nil, []byte("10"), 2)),
		"labels[2] is 2":      refusal(modem.Unpack(nil, three, 1)),
		"would hold -1":       refusal(modem.RandomLabels(nil, -1, 1, r)),
		"src is nil":          refusal(modem.RandomLabels(nil, 1, 1, nil)),
		"got has length 2":    modem.CountBitErrors(make([]int, 1), three, three[:2]),
		"counts has length 2": modem.CountSymbolErrors(make([]int, 2), three, three),
		"counts has length 0": modem.CountBitErrors(nil, three, three),
		"counts overlaps":     modem.CountSymbolErrors(three[:1], three, three),
	} {
		require.ErrorContains(t, err, cause)
	}
}

func ExamplePack() {
	labels, _ := modem.Pack(nil, []byte{1, 0, 0, 0, 1, 1}, 3)
	bits, _ := modem.Unpack(nil, labels, 3)
	fmt.Printf("%d %d\n", labels, bits)
	// Output: [4 3] [1 0 0 0 1 1]
}

func ExampleCountBitErrors() {
	// Two trials of three labels each.
	sent, got := []int{0, 1, 2, 3, 0, 1}, []int{0, 1, 2, 0, 0, 3}
	counts := make([]int, 2)
	if err := modem.CountBitErrors(counts, sent, got); err != nil {
		panic(err)
	}
	fmt.Println(counts)
	// Output: [0 3]
}
