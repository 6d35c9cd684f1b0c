package recording

import "math"

// word returns up to eight bytes as the top of a 64-bit word.
func word(b []byte, bigEndian bool) (w uint64) {
	for i, v := range b {
		if bigEndian {
			w |= uint64(v) << (56 - 8*i)
		} else {
			w = w>>8 | uint64(v)<<56
		}
	}
	return w
}

// integerDecoder reads PCM, which is unsigned in one byte and signed in more.
func integerDecoder(width int, bigEndian bool) func([]byte) float64 {
	if width == 1 {
		return func(b []byte) float64 { return (float64(b[0]) - 128) / 128 }
	}
	return func(b []byte) float64 { return float64(int64(word(b, bigEndian))) / (1 << 63) }
}

func floatDecoder(width int, bigEndian bool) func([]byte) float64 {
	if width == 4 {
		return func(b []byte) float64 { return float64(math.Float32frombits(uint32(word(b, bigEndian) >> 32))) }
	}
	return func(b []byte) float64 { return math.Float64frombits(word(b, bigEndian)) }
}

// decodeALaw expands G.711 A-law: a sign, three bits of exponent and four of
// mantissa, with every other bit inverted.
func decodeALaw(b []byte) float64 {
	code := int(b[0] ^ 0x55)
	size := code&15<<4 + 8
	if exponent := code >> 4 & 7; exponent > 0 {
		size = (size + 256) << (exponent - 1)
	}
	if code < 128 {
		size = -size
	}
	return float64(size) / (1 << 15)
}

// decodeMuLaw expands G.711 µ-law, whose fields are all inverted.
func decodeMuLaw(b []byte) float64 {
	const bias = 132
	code := int(^b[0])
	size := (code&15<<3+bias)<<(code>>4&7) - bias
	if code >= 128 {
		size = -size
	}
	return float64(size) / (1 << 15)
}
