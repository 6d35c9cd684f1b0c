package modem

import (
	"cmp"
	"math/bits"
	"math/rand/v2"

	"github.com/baseband/baseband/internal/buf"
)

// maxLabelBits is the longest label that an int holds on every platform.
const maxLabelBits = 30

// Pack groups bits into labels of width bits each, most significant first.
func Pack(dst []int, bits []byte, width int) ([]int, error) {
	if err := arg.Range("width", width, 1, maxLabelBits); err != nil {
		return nil, err
	}
	if err := cmp.Or(arg.Multiple("bits", len(bits), width), arg.Bits("bits", bits)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, len(bits)/width)
	for i := range dst {
		label := 0
		for _, b := range bits[i*width:][:width] {
			label = label<<1 | int(b)
		}
		dst[i] = label
	}
	return dst, nil
}

// Unpack returns the width bits of each label, most significant first.
func Unpack(dst []byte, labels []int, width int) ([]byte, error) {
	if err := arg.Range("width", width, 1, maxLabelBits); err != nil {
		return nil, err
	}
	if err := cmp.Or(arg.Size("dst", len(labels), width), arg.Labels("labels", labels, 1<<width)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, len(labels)*width)
	for i, label := range labels {
		for b := range width {
			dst[i*width+b] = byte(label >> (width - 1 - b) & 1)
		}
	}
	return dst, nil
}

// RandomLabels returns n labels of width random bits each.
func RandomLabels(dst []int, n, width int, src rand.Source) ([]int, error) {
	if err := cmp.Or(arg.Size("dst", n, 1), arg.Range("width", width, 1, maxLabelBits), arg.Source(src)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, n)
	perWord, mask := 64/width, uint64(1)<<width-1
	for start := 0; start < n; start += perWord {
		word, part := src.Uint64(), dst[start:min(start+perWord, n)]
		for i := range part {
			part[i] = int(word & mask)
			word >>= width & 63
		}
	}
	return dst, nil
}

// CountBitErrors cuts sent and got into len(counts) equal runs, one a trial,
// and sets counts[i] to the number of bits that differ in run i.
func CountBitErrors(counts, sent, got []int) error {
	run, err := runLength(counts, sent, got)
	if err != nil {
		return err
	}
	for i := range counts {
		n, got := 0, got[i*run:][:run]
		for j, label := range sent[i*run:][:run] {
			n += bits.OnesCount(uint(label ^ got[j]))
		}
		counts[i] = n
	}
	return nil
}

// CountSymbolErrors is like [CountBitErrors], but counts labels that differ.
func CountSymbolErrors(counts, sent, got []int) error {
	run, err := runLength(counts, sent, got)
	if err != nil {
		return err
	}
	for i := range counts {
		n, got := 0, got[i*run:][:run]
		for j, label := range sent[i*run:][:run] {
			if label != got[j] {
				n++
			}
		}
		counts[i] = n
	}
	return nil
}

func runLength(counts, sent, got []int) (int, error) {
	switch {
	case len(got) != len(sent):
		return 0, arg.Errorf("got has length %d, want %d as sent", len(got), len(sent))
	case buf.Overlap(counts, sent) || buf.Overlap(counts, got):
		return 0, arg.Errorf("counts overlaps the labels, want separate memory")
	case len(sent) == 0:
		return 0, nil
	case len(counts) == 0 || len(sent)%len(counts) != 0:
		return 0, arg.Errorf("counts has length %d, want a divisor of the %d labels", len(counts), len(sent))
	}
	return len(sent) / len(counts), nil
}
