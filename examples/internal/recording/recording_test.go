package recording_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/examples/internal/recording"
)

// pack joins strings and fixed-size numbers.
func pack(order binary.ByteOrder, fields ...any) (b []byte) {
	for _, f := range fields {
		if s, ok := f.(string); ok {
			f = []byte(s)
		}
		var err error
		if b, err = binary.Append(b, order, f); err != nil {
			panic(err)
		}
	}
	return b
}

func little(fields ...any) []byte { return pack(binary.LittleEndian, fields...) }

func chunk(id string, body []byte) []byte {
	return little(id, uint32(len(body)), body, make([]byte, len(body)%2))
}

func format(tag, channels, bits uint16) []byte {
	return little(tag, channels, uint32(8000), uint32(0), channels*((bits+7)/8), bits)
}

func extensible(tag, channels, bits uint16) []byte {
	return little(format(0xfffe, channels, bits), uint16(22), bits, uint32(3), uint32(tag), make([]byte, 12))
}

func riff(chunks ...[]byte) []byte {
	return little("RIFF", uint32(0), "WAVE", slices.Concat(chunks...))
}

func wav(format []byte, samples ...any) []byte {
	return riff(chunk("fmt ", format), chunk("data", little(samples...)))
}

func drain(r *recording.Reader, frames int) ([][]float64, error) {
	all := make([][]float64, r.Channels)
	var block [][]float64
	for {
		var err error
		if block, err = r.Read(block, frames); err != nil {
			return all, err
		}
		for c := range all {
			all[c] = append(all[c], block[c]...)
		}
	}
}

func readWAV(file []byte, frames int) ([][]float64, error) {
	r, err := recording.OpenWAV(bufio.NewReader(iotest.OneByteReader(bytes.NewReader(file))))
	if err != nil {
		return nil, err
	}
	return drain(r, frames)
}

var (
	pcm16   = chunk("fmt ", format(1, 1, 16))
	samples = []int16{-32768, 16384}
	mono    = [][]float64{{-1, 0.5}}
)

var goodFiles = map[string]struct {
	file []byte
	want [][]float64
}{
	"8 bits":            {wav(format(1, 1, 8), "\x00\xc0\x80"), [][]float64{{-1, 0.5, 0}}},
	"12 bits":           {wav(format(1, 1, 12), samples), mono},
	"16 bits":           {wav(format(1, 1, 16), samples), mono},
	"24 bits":           {wav(format(1, 1, 24), "\xff\xff\xff\x00\x00\x40"), [][]float64{{-0x1p-23, 0.5}}},
	"32 bits":           {wav(format(1, 1, 32), []int32{-1 << 31, 1}), [][]float64{{-1, 0x1p-31}}},
	"float":             {wav(format(3, 1, 32), []float32{-1, 0.5}), mono},
	"double":            {wav(format(3, 1, 64), mono[0]), mono},
	"A-law":             {wav(format(6, 1, 8), "\xd5\x55\xaa\x2a"), [][]float64{{8.0 / 32768, -8.0 / 32768, 32256.0 / 32768, -32256.0 / 32768}}},
	"µ-law":             {wav(format(7, 1, 8), "\xff\xfe\x80\x00"), [][]float64{{0, 8.0 / 32768, 32124.0 / 32768, -32124.0 / 32768}}},
	"stereo":            {wav(format(1, 2, 16), samples, []int16{0, 8192}), [][]float64{{-1, 0}, {0.5, 0.25}}},
	"extensible":        {wav(extensible(1, 1, 16), samples), mono},
	"extensible float":  {wav(extensible(3, 1, 32), []float32{-1, 0.5}), mono},
	"extra chunks":      {riff(chunk("JUNK", make([]byte, 99)), pcm16, chunk("LIST", []byte("odd")), chunk("data", little(samples)), chunk("id3 ", []byte("tag"))), mono},
	"missing pad byte":  {riff(little("LIST", uint32(3), "odd"), pcm16, chunk("data", little(samples))), mono},
	"length 0":          {riff(pcm16, little("data", uint32(0), samples)), mono},
	"length near 2 GiB": {riff(pcm16, little("data", uint32(0x7ffff000), samples)), mono},
	"length 4 GiB":      {riff(pcm16, little("data", uint32(math.MaxUint32), samples)), mono},
	"padded pipe":       {riff(chunk("fmt ", format(1, 1, 24)), little("data", uint32(0x7fffefff), "\x00\x00\x40\x00")), [][]float64{{0.5}}},
	"RF64": {little("RF64", int32(-1), "WAVE", chunk("ds64", little([]uint64{0, 4, 2}, uint32(0))), pcm16,
		"data", int32(-1), samples, chunk("LIST", nil)), mono},
	"big-endian": {pack(binary.BigEndian, "RIFX", uint32(0), "WAVEfmt ", uint32(16), []uint16{1, 1}, []uint32{8000, 0},
		[]uint16{2, 16}, "data", uint32(4), samples), mono},
}

var badFiles = map[string][]byte{
	"is empty":              nil,
	"no WAV header":         []byte("hello, world"),
	"FLAC":                  []byte("fLaC\x00\x00"),
	`holds "AVI "`:          little("RIFF", uint32(0), "AVI "),
	"before its header":     []byte("RIFF"),
	"before its data chunk": riff(pcm16),
	`its "LIST" chunk`:      riff(little("LIST", uint32(math.MaxUint32))),
	"no fmt chunk":          riff(chunk("data", little(samples))),
	"want at least 16":      wav(make([]byte, 14)),
	"want at least 40":      wav(format(0xfffe, 1, 16)),
	"0 channels":            wav(format(1, 0, 16)),
	"sample rate is 0":      wav(little([]uint16{1, 1}, []uint32{0, 0}, []uint16{2, 16})),
	"0 bits":                wav(format(1, 1, 0)),
	"16 bits":               wav(format(3, 1, 16)),
	"IMA ADPCM":             wav(format(0x11, 1, 4)),
	"unknown format 0x99":   wav(extensible(0x99, 1, 16)),
	"sample 1 is NaN":       wav(format(3, 1, 64), 0.0, math.NaN()),
}

func TestWAVForms(t *testing.T) {
	for name, c := range goodFiles {
		for _, frames := range []int{1, 2, 100} {
			got, err := readWAV(c.file, frames)
			require.Equal(t, io.EOF, err, name)
			require.Equal(t, c.want, got, name)
		}
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	for cause, file := range badFiles {
		_, err := readWAV(file, 100)
		require.ErrorContains(t, err, cause)
	}
}

func TestSamplesBeforeAFaultAreKept(t *testing.T) {
	got, err := readWAV(riff(pcm16, little("data", uint32(100), samples, "x")), 100)
	require.ErrorIs(t, err, recording.ErrTruncated)
	require.Equal(t, mono, got)

	raw := little([]float32{1, 2, 3, 4})
	for cause, rest := range map[string]io.Reader{
		"EOF":                  strings.NewReader(""),
		"has 1 of its 8 bytes": strings.NewReader("x"),
		"sample 2 is +Inf":     bytes.NewReader(little([]float32{5, float32(math.Inf(1))})),
		"disk on fire":         iotest.ErrReader(errors.New("disk on fire")),
	} {
		got, err := drain(recording.OpenRaw(io.MultiReader(bytes.NewReader(raw), rest)), 100)
		require.ErrorContains(t, err, cause)
		require.Equal(t, [][]float64{{1, 3}, {2, 4}}, got)
	}
}

// FuzzRead requires of any bytes that reading ends, that the samples are finite
// and no more than the bytes, and that the block size changes nothing.
func FuzzRead(f *testing.F) {
	for _, c := range goodFiles {
		f.Add(c.file)
	}
	for _, file := range badFiles {
		f.Add(file)
	}
	read := func(file []byte, frames int) ([][]float64, error) {
		got, err := readWAV(file, frames)
		if errors.Is(err, recording.ErrNotWAV) {
			return drain(recording.OpenRaw(bytes.NewReader(file)), frames)
		}
		return got, err
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		got, err := read(file, 3)
		require.NotContains(t, err.Error(), "\n")
		for _, channel := range got {
			require.Len(t, channel, len(got[0]))
			require.LessOrEqual(t, len(channel)*len(got), len(file))
			require.False(t, slices.ContainsFunc(channel, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }))
		}
		again, _ := read(file, 64)
		require.Equal(t, got, again)
	})
}
