package modem_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func ExampleAddPrefix() {
	sent, err := modem.AddPrefix(nil, []complex128{1, 2, 3, 4, 5, 6}, 3, 1)
	if err != nil {
		panic(err)
	}
	fmt.Println(sent)
	fmt.Println(modem.RemovePrefix(nil, sent, 3, 1))
	// Output:
	// [(3+0i) (1+0i) (2+0i) (3+0i) (6+0i) (4+0i) (5+0i) (6+0i)]
	// [(1+0i) (2+0i) (3+0i) (4+0i) (5+0i) (6+0i)] <nil>
}

func TestPrefixIsCyclic(t *testing.T) {
	const size = 5
	x := testkit.Gaussian(testkit.Rand(1), 3*size)
	for prefix := range size + 1 {
		y := testkit.Must(modem.AddPrefix(nil, x, size, prefix))
		require.Len(t, y, 3*(size+prefix))
		for i, v := range y {
			require.Equal(t, x[i/(size+prefix)*size+(i%(size+prefix)+size-prefix)%size], v)
		}
		require.Equal(t, x, testkit.Must(modem.RemovePrefix(y, y, size, prefix)))
		testkit.NoAllocs(t, func() {
			y = testkit.Must(modem.AddPrefix(y, x, size, prefix))
			y = testkit.Must(modem.RemovePrefix(y, y, size, prefix))
		})
	}
}

func TestPrefixRefuses(t *testing.T) {
	x := make([]complex128, 16)
	_, err := modem.RemovePrefix(nil, x, 4, 1)
	require.EqualError(t, err, "modem: y has length 16, want a multiple of 5")
	_, err = modem.RemovePrefix(x[1:], x[:15], 4, 1)
	require.ErrorContains(t, err, "overlaps")
	_, err = modem.AddPrefix(x, x[:8], 4, 1)
	require.ErrorContains(t, err, "overlaps")
	_, err = modem.AddPrefix(nil, x, 4, 5)
	require.EqualError(t, err, "modem: prefix is 5, want 0 to 4")
	for _, size := range []int{0, -1, 5, math.MaxInt} {
		_, err = modem.AddPrefix(nil, x, size, 0)
		require.Error(t, err)
	}
}
