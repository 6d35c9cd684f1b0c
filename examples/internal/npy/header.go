package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// maxValues bounds an array, at 1 GiB of complex128.
const maxValues = 1 << 26

type header struct {
	order   binary.ByteOrder
	width   int // bytes in a real part
	fortran bool
	shape   []int
	values  int
}

// The header is a Python dictionary with these keys, in any order.
var (
	descrKey   = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([^'"\n]{0,20})['"]`)
	fortranKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)\n]{0,400})\)`)
)

// headerText reads the preamble of format version 1, 2 or 3.
func headerText(r io.Reader) (string, error) {
	const magic, longest = "\x93NUMPY", 1 << 16
	errCut := errors.New("the file is cut short inside its header")
	preamble := make([]byte, 12)
	n, err := io.ReadFull(r, preamble[:10])
	switch start := string(preamble[:min(n, len(magic))]); {
	case errors.Is(err, io.EOF):
		return "", errors.New("the file is empty")
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return "", err
	case strings.HasPrefix(start, "PK"):
		return "", errors.New("it is a zip or .npz archive, want one array from numpy.save")
	case !strings.HasPrefix(magic, start):
		return "", errors.New("it is not a NumPy .npy file")
	case err != nil:
		return "", errCut
	}
	switch version := preamble[6]; version {
	case 1:
	case 2, 3:
		if _, err := io.ReadFull(r, preamble[10:]); err != nil {
			return "", errCut
		}
	default:
		return "", fmt.Errorf("the format version is %d, want 1 to 3", version)
	}
	size := binary.LittleEndian.Uint32(preamble[8:])
	if size > longest {
		return "", fmt.Errorf("the header is too large: %d bytes, want at most %d", size, longest)
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(r, text); err != nil {
		return "", errCut
	}
	return string(text), nil
}

func readHeader(r io.Reader) (header, error) {
	text, err := headerText(r)
	if err != nil {
		return header{}, err
	}
	descr, fortran, shape := descrKey.FindStringSubmatch(text), fortranKey.FindStringSubmatch(text), shapeKey.FindStringSubmatch(text)
	if descr == nil || fortran == nil || shape == nil {
		return header{}, errors.New("the header lacks a plain descr, fortran_order or shape")
	}

	h := header{order: binary.LittleEndian, fortran: fortran[1] == "True", values: 1}
	if strings.HasPrefix(descr[1], ">") {
		h.order = binary.BigEndian
	}
	if h.width = map[string]int{"c8": 4, "c16": 8}[strings.TrimLeft(descr[1], "<>=")]; h.width == 0 {
		return h, fmt.Errorf("the dtype is %q, want complex64 or complex128", descr[1])
	}
	for _, field := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.ParseUint(strings.TrimSuffix(field, "L"), 10, 64) // Python 2 wrote 3L
		switch {
		case err != nil && !errors.Is(err, strconv.ErrRange):
			return h, fmt.Errorf("the shape is (%s), want whole numbers", shape[1])
		case n == 0:
			return h, fmt.Errorf("the array is empty: its shape is (%s)", shape[1])
		case n > uint64(maxValues/h.values):
			return h, fmt.Errorf("the array is too large: its shape is (%s), want at most %d values", shape[1], maxValues)
		}
		h.shape, h.values = append(h.shape, int(n)), h.values*int(n)
	}
	if len(h.shape) < 2 {
		return h, fmt.Errorf("the shape is (%s), want (rows, columns) or a stack of those", shape[1])
	}
	return h, nil
}
