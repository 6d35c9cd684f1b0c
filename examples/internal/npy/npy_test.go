package npy_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/examples/internal/npy"
	"github.com/baseband/baseband/internal/testkit"
)

func file(version byte, descr, fortran, shape string, values ...complex128) []byte {
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }   \n", descr, fortran, shape)
	b := binary.LittleEndian.AppendUint16([]byte{0x93, 'N', 'U', 'M', 'P', 'Y', version, 0}, uint16(len(text)))
	if version > 1 {
		b = append(b, 0, 0)
	}
	b = append(b, text...)
	order := map[byte]binary.ByteOrder{'<': binary.LittleEndian, '>': binary.BigEndian}[descr[0]]
	for _, v := range values {
		if descr[1:] == "c8" {
			b = testkit.Must(binary.Append(b, order, complex64(v)))
		} else {
			b = testkit.Must(binary.Append(b, order, v))
		}
	}
	return b
}

func TestEveryLayoutReadsTheSame(t *testing.T) {
	want := npy.Stack{Data: []complex128{0, 1i, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 - 0.5i}, Rows: 3, Cols: 2}
	layouts := map[string][]complex128{"False": want.Data, "True": {0, 6, 2, 8, 4, 10, 1i, 7, 3, 9, 5, 11 - 0.5i}}
	for version := range byte(3) {
		for _, descr := range []string{"<c8", ">c8", "<c16", ">c16"} {
			for fortran, values := range layouts {
				for _, shape := range []string{"2, 3, 2", "1, 2L, 3L, 2L"} {
					require.Equal(t, want, testkit.Must(npy.Read(bytes.NewReader(file(version+1, descr, fortran, shape, values...)))))
				}
			}
		}
	}
	one := testkit.Must(npy.Read(bytes.NewReader(file(1, "<c16", "True", "2, 3", 1, 4, 2, 5, 3, 6))))
	require.Equal(t, npy.Stack{Data: []complex128{1, 2, 3, 4, 5, 6}, Rows: 2, Cols: 3}, one)
}

var damaged = map[string][]byte{
	"is empty":              nil,
	"not a NumPy":           []byte("1,2\n3,4\n"),
	".npz":                  []byte("PK\x03\x04 and so on"),
	"inside its header":     file(1, "<c16", "False", "1, 1", 1)[:30],
	"holds 3 of its 4":      file(1, "<c16", "False", "2, 2", 1, 2, 3),
	"extra bytes":           file(1, "<c16", "False", "1, 1", 1, 2),
	"array is empty":        file(1, "<c16", "False", "0, 2, 2"),
	"too large":             file(1, "<c16", "False", "4294967296, 4294967296, 2"),
	"whole numbers":         file(1, "<c16", "False", "-1, 2"),
	"want (rows, columns)":  file(1, "<c16", "False", "2,", 1, 2),
	`dtype is "<f8"`:        file(1, "<f8", "False", "1, 2", 1),
	"version is 4":          file(4, "<c16", "False", "1, 1", 1),
	"matrix 1 holds (NaN+0": file(1, "<c8", "False", "2, 1, 1", 1, complex(math.NaN(), 0)),
}

func TestDamageIsNamed(t *testing.T) {
	for cause, b := range damaged {
		_, err := npy.Read(bytes.NewReader(b))
		require.ErrorContains(t, err, cause)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(file(2, ">c8", "True", "1, 2", 1, 2))
	for _, b := range damaged {
		f.Add(b)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		if s, err := npy.Read(bytes.NewReader(b)); err == nil {
			require.Positive(t, s.Count())
			require.Len(t, s.Data, s.Count()*s.Rows*s.Cols)
		}
	})
}
