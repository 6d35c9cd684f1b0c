// Package recording reads sampled signals from WAV files and from raw complex
// float32. It never seeks and holds one block at a time, so a pipe or a file of
// any length will do.
package recording

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
)

// ErrNotWAV is what [OpenWAV] returns for a stream that starts with no header
// that it knows, which may be raw samples.
var ErrNotWAV = errors.New("no WAV header")

// ErrTruncated follows the last sample of a stream that ends too soon.
var ErrTruncated = errors.New("the file is cut short")

const (
	maxChannels = 64
	maxSample   = 1e60
)

// Reader decodes a recording. Goroutines may not share it.
type Reader struct {
	// Rate is in samples a second, and 0 for raw samples.
	Rate float64
	// Channels is the number of values in a frame. Raw samples have two, the
	// real and the imaginary part.
	Channels int

	src    io.Reader
	width  int // bytes in a value
	decode func([]byte) float64
	left   int64 // bytes still to come, or unknownLength
	frames int64 // read so far
	bytes  []byte
	err    error
}

const unknownLength = -1

// OpenRaw reads pairs of little-endian float32, the real part first, as GNU
// Radio's file sink and NumPy's complex64 store them.
func OpenRaw(src io.Reader) *Reader {
	return &Reader{Channels: 2, src: src, width: 4, decode: floatDecoder(4, false), left: unknownLength}
}

// otherFormats are told by their first bytes, so that none is taken for raw
// samples.
var otherFormats = []struct{ magic, name string }{
	{"fLaC", "FLAC"}, {"OggS", "Ogg"}, {"ID3\x02", "MP3"}, {"ID3\x03", "MP3"}, {"ID3\x04", "MP3"},
	{"FORM", "AIFF"}, {".snd", "Sun audio"}, {"caff", "Core Audio"}, {"riff", "Wave64"}, {"wvpk", "WavPack"},
	{"\x93NUMPY", "NumPy"}, {"PK\x03\x04", "zip"}, {"\x1f\x8b\x08\x00", "gzip"}, {"\x1f\x8b\x08\x08", "gzip"},
}

// OpenWAV reads a WAV header, up to the first sample. On [ErrNotWAV] it has
// consumed nothing.
func OpenWAV(src *bufio.Reader) (*Reader, error) {
	head, err := src.Peek(6)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if len(head) == 0 {
		return nil, errors.New("the file is empty")
	}
	switch string(head[:min(len(head), 4)]) {
	case "RIFF", "RIFX", "RF64", "BW64":
		return readHeader(src)
	}
	for _, f := range otherFormats {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return nil, fmt.Errorf("the format is %s, want WAV or raw complex float32", f.name)
		}
	}
	return nil, ErrNotWAV
}

// Read decodes up to frames frames into dst, channel first, and returns it.
// Integer samples are scaled to ±1. It returns either at least one frame or an
// error, which is [io.EOF] at a proper end.
func (r *Reader) Read(dst [][]float64, frames int) ([][]float64, error) {
	if len(dst) != r.Channels {
		dst = make([][]float64, r.Channels)
	}
	for c := range dst {
		dst[c] = dst[c][:0]
	}
	if r.err != nil {
		return dst, r.err
	}
	data := r.fetch(max(frames, 1))
	good := 0
	for size := r.width * r.Channels; len(data) >= size; data = data[size:] {
		for c := range dst {
			v := r.decode(data[c*r.width:][:r.width])
			if !(math.Abs(v) <= maxSample) {
				r.err = fmt.Errorf("sample %d is %g, want a finite value of at most %g", r.frames, v, maxSample)
				return r.finish(dst, good)
			}
			dst[c] = append(dst[c], v)
		}
		good++
		r.frames++
	}
	return r.finish(dst, good)
}

func (r *Reader) finish(dst [][]float64, frames int) ([][]float64, error) {
	for c := range dst {
		dst[c] = dst[c][:frames]
	}
	if frames == 0 {
		return dst, r.err
	}
	return dst, nil
}

// fetch returns the bytes of the next frames, and notes why there are no more.
func (r *Reader) fetch(frames int) []byte {
	size := r.width * r.Channels
	want := frames * size
	if r.left != unknownLength && r.left < int64(want) {
		want = int(r.left)
	}
	if cap(r.bytes) < want {
		r.bytes = make([]byte, want)
	}
	n, err := io.ReadFull(r.src, r.bytes[:want])
	if r.left != unknownLength {
		r.left -= int64(n)
	}
	ended := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	padded := r.Rate > 0 && n%size == 1 // a WAV chunk is padded to an even length
	switch {
	case err != nil && !ended:
		r.err = err
	case r.left > 0 && ended:
		r.err = fmt.Errorf("%w: its header promises %d more bytes", ErrTruncated, r.left)
	case n%size != 0 && !padded:
		r.err = fmt.Errorf("%w: the last sample has %d of its %d bytes", ErrTruncated, n%size, size)
	case ended || r.left == 0:
		r.err = io.EOF
	}
	return r.bytes[:n]
}
