package recording

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// The format tags that can be decoded.
const (
	tagPCM        = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xfffe
)

var compressedTags = map[uint16]string{2: "Microsoft ADPCM", 0x11: "IMA ADPCM", 0x31: "GSM 6.10", 0x50: "MPEG", 0x55: "MP3"}

// readHeader walks the chunks of a RIFF, RIFX or RF64 file up to its samples.
func readHeader(src *bufio.Reader) (*Reader, error) {
	var b [40]byte
	if _, err := io.ReadFull(src, b[:12]); err != nil {
		return nil, headerError(err, "header")
	}
	if string(b[8:12]) != "WAVE" {
		return nil, fmt.Errorf("the RIFF file holds %q, want WAVE", b[8:12])
	}
	var order binary.ByteOrder = binary.LittleEndian
	if string(b[:4]) == "RIFX" {
		order = binary.BigEndian
	}
	r, longSize := &Reader{src: src}, int64(0)
	for {
		if _, err := io.ReadFull(src, b[:8]); err != nil {
			return nil, headerError(err, "data chunk")
		}
		id, size := string(b[:4]), int64(order.Uint32(b[4:]))
		if id == "data" {
			if r.decode == nil {
				return nil, errors.New("the WAV file has no fmt chunk before its data")
			}
			r.left = dataLength(size, longSize)
			return r, nil
		}
		body := b[:min(size, int64(len(b)))]
		_, err := io.ReadFull(src, body)
		if err == nil {
			_, err = io.CopyN(io.Discard, src, size-int64(len(body)))
		}
		if err != nil {
			return nil, headerError(err, fmt.Sprintf("%q chunk", id))
		}
		// Chunks are padded to an even length, but some writers forget.
		if pad, _ := src.Peek(1); size%2 == 1 && len(pad) == 1 && pad[0] <= ' ' {
			_, _ = src.Discard(1) // it is buffered
		}
		switch {
		case id == "fmt ":
			if err := r.setFormat(body, order); err != nil {
				return nil, err
			}
		case id == "ds64" && len(body) >= 16:
			longSize = int64(order.Uint64(body[8:]))
		}
	}
}

func headerError(err error, part string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the WAV file is cut short: it ends before its %s is complete", part)
	}
	return err
}

// dataLength interprets the size of the data chunk. A writer that cannot seek
// leaves 0 there, or a value just under 2 or 4 GiB; RF64 has a longer field.
func dataLength(size, longSize int64) int64 {
	const near = 1 << 16
	switch {
	case size == math.MaxUint32 && longSize > 0:
		return longSize
	case size == 0, size > 1<<32-near, size > 1<<31-near && size <= 1<<31:
		return unknownLength
	}
	return size
}

func (r *Reader) setFormat(chunk []byte, order binary.ByteOrder) error {
	if len(chunk) < 16 {
		return fmt.Errorf("the WAV fmt chunk has %d bytes, want at least 16", len(chunk))
	}
	tag, align, bits := order.Uint16(chunk), int(order.Uint16(chunk[12:])), int(order.Uint16(chunk[14:]))
	r.Channels, r.Rate = int(order.Uint16(chunk[2:])), float64(order.Uint32(chunk[4:]))
	if tag == tagExtensible {
		if len(chunk) < 40 {
			return fmt.Errorf("the extensible WAV fmt chunk has %d bytes, want at least 40", len(chunk))
		}
		// The tag opens the subformat. Big-endian writers put it in either half.
		tag = order.Uint16(chunk[24:]) | order.Uint16(chunk[26:])
	}
	switch {
	case r.Channels < 1 || r.Channels > maxChannels:
		return fmt.Errorf("the WAV file has %d channels, want 1 to %d", r.Channels, maxChannels)
	case r.Rate == 0:
		return errors.New("the WAV file's sample rate is 0")
	}
	r.width = align / r.Channels
	fits := align%r.Channels == 0 && bits > 0 && bits <= 8*r.width
	big := order == binary.BigEndian
	switch {
	case tag == tagPCM && fits && r.width <= 8:
		r.decode = integerDecoder(r.width, big)
	case tag == tagFloat && fits && bits == 8*r.width && (bits == 32 || bits == 64):
		r.decode = floatDecoder(r.width, big)
	case tag == tagALaw && fits && r.width == 1:
		r.decode = decodeALaw
	case tag == tagMuLaw && fits && r.width == 1:
		r.decode = decodeMuLaw
	case tag == tagPCM || tag == tagFloat || tag == tagALaw || tag == tagMuLaw:
		return fmt.Errorf("the WAV file has %d bits a sample and %d bytes a frame of %d channels, which format %d does not allow",
			bits, align, r.Channels, tag)
	case compressedTags[tag] != "":
		return fmt.Errorf("the WAV file is compressed with %s, want the format PCM, float, A-law or µ-law", compressedTags[tag])
	default:
		return fmt.Errorf("the WAV file has the unknown format %#x, want PCM, float, A-law or µ-law", tag)
	}
	return nil
}
