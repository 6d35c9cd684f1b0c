package equalizer

import (
	"slices"

	"github.com/baseband/baseband/internal/buf"
)

func (e *OverlapQRM) start(taps, before []complex128, n0 float64) {
	e.search.Prepare(taps, n0)
	memory := len(taps) - 1
	e.taps, e.before = append(e.taps[:0], taps...), buf.Resize(e.before, memory)
	known := min(len(before), memory)
	clear(e.before)
	copy(e.before[memory-known:], before[len(before)-known:])

	room := 2 * (memory + e.latency(len(taps))) // twice what must be kept, so slides are rare
	e.heard, e.symbols = buf.Resize(e.heard, room), buf.Resize(e.symbols, room)
	e.labels, e.revised = buf.Resize(e.labels, room), buf.Resize(e.revised, room)
	e.Reset()
}

// feed appends the decisions that y makes final to dst.
func (e *OverlapQRM) feed(dst []int, y []complex128) []int {
	for len(y) > 0 {
		if len(e.heard) == len(e.symbols) {
			e.slide()
		}
		take := min(len(y), len(e.symbols)-len(e.heard))
		e.heard, y = append(e.heard, y[:take]...), y[take:]
		// The first pass waits for samples, and each other for the one before.
		known := len(e.heard)
		for pass := range e.next {
			dst = e.advance(dst, pass, known)
			known = e.next[pass]
		}
	}
	return dst
}

// slide drops what the last pass has left behind.
func (e *OverlapQRM) slide() {
	drop := e.next[len(e.next)-1] - len(e.before)
	e.heard = e.heard[:copy(e.heard, e.heard[drop:])]
	copy(e.symbols, e.symbols[drop:])
	copy(e.labels, e.labels[drop:])
	copy(e.revised, e.revised[drop:])
	for pass := range e.next {
		e.next[pass] -= drop
	}
}

// finish runs each pass in turn to the end of the data.
func (e *OverlapQRM) finish(dst []int, after []complex128) []int {
	end := len(e.heard) - len(e.before)
	tail := e.symbols[end:len(e.heard)]
	clear(tail[copy(tail, after):])
	clear(e.revised[end:])
	for pass := range e.next {
		dst = e.advance(dst, pass, len(e.heard))
		if left := end - e.next[pass]; left > 0 {
			dst = e.decide(dst, pass, left, left)
		}
	}
	return dst
}

// advance takes a pass through the windows that end by known.
func (e *OverlapQRM) advance(dst []int, pass, known int) []int {
	for e.next[pass]+e.size+len(e.before) <= known {
		dst = e.decide(dst, pass, e.size, e.pick)
	}
	return dst
}

// decide searches a pass's next block, of size symbols, and keeps the first
// pick. The last pass appends them to dst.
func (e *OverlapQRM) decide(dst []int, pass, size, pick int) []int {
	at, memory := e.next[pass], len(e.before)
	e.next[pass] += pick
	// Between the same neighbours as in the pass before, a search would only
	// repeat itself.
	if pass < 2 || slices.Contains(e.revised[at-memory:at], uint8(pass)) || slices.Contains(e.revised[at+size:][:memory], uint8(pass-1)) {
		e.window = append(e.window[:0], e.heard[at:][:size+memory]...)
		cancelEarlier(e.window, e.taps, e.symbols[at-memory:at])
		if pass > 0 || size < e.size { // a short block is the last, and known symbols follow
			cancelLater(e.window, e.taps, e.symbols[at+size:][:memory])
		}
		e.search.Decide(e.picked[:pick], e.window)
		for i, label := range e.picked[:pick] {
			if pass == 0 || label != e.labels[at+i] {
				e.labels[at+i], e.symbols[at+i], e.revised[at+i] = label, e.points[label], uint8(pass)
			}
		}
	}
	if pass == len(e.next)-1 {
		dst = append(dst, e.labels[at:][:pick]...)
	}
	return dst
}
