package simd

import "slices"

// mostScheduled bounds the programs worth reordering. A longer one has long
// sums, which keep the processor busy as they are.
const mostScheduled = 1500

// touches returns the slots that an operation reads and writes, as offsets.
func (o op) touches() (reads, writes []int32) {
	for k := range o.plus + o.minus {
		reads = append(reads, o.a+k*o.stepA, o.b+k*o.stepB)
	}
	switch o.code {
	case opLeast:
		return nil, append(slices.DeleteFunc(reads, func(s int32) bool { return s == 0 }), o.dst, o.start)
	case opPivot, opSliceGray, opNearest:
		return append(reads, o.scale), []int32{o.dst, o.start}
	}
	return append(reads, o.start, o.scale), []int32{o.dst}
}

// cycles estimates how long an operation occupies the processor, and how much
// later its result can be read.
func (o op) cycles() (busy, wait int) {
	switch o.code {
	case opPivot, opUnbias, opSliceGray, opLeast:
		return 12, 50
	}
	return 6 + 3*int(o.plus+o.minus), 30
}

// schedule reorders ops so that independent work fills the wait for each
// result. The processor looks only two or three operations ahead, and a
// factorisation in its natural order is one long chain.
func schedule(ops []op) []op {
	if len(ops) > mostScheduled {
		return ops
	}
	followers, waitingFor := dependencies(ops)
	urgency := make([]int, len(ops)) // the longest chain from each to the end
	for i, o := range slices.Backward(ops) {
		for _, j := range followers[i] {
			urgency[i] = max(urgency[i], urgency[j])
		}
		busy, wait := o.cycles()
		urgency[i] += busy + wait
	}

	ordered, readyAt, now := make([]op, 0, len(ops)), make([]int, len(ops)), 0
	for range ops {
		next, start := -1, 0
		for i, n := range waitingFor {
			if at := max(readyAt[i], now); n == 0 && (next < 0 || at < start || at == start && urgency[i] > urgency[next]) {
				next, start = i, at
			}
		}
		busy, wait := ops[next].cycles()
		ordered, now, waitingFor[next] = append(ordered, ops[next]), start+busy, -1
		for _, j := range followers[next] {
			readyAt[j] = max(readyAt[j], now+wait)
			waitingFor[j]--
		}
	}
	return ordered
}

// dependencies lists the operations that must follow each, and counts those
// that each must follow.
func dependencies(ops []op) (followers [][]int, waitingFor []int) {
	followers, waitingFor = make([][]int, len(ops)), make([]int, len(ops))
	writer, readers := map[int32]int{}, map[int32][]int{}
	for i, o := range ops {
		reads, writes := o.touches()
		var before []int
		for _, s := range slices.Concat(reads, writes) {
			if w, ok := writer[s]; ok {
				before = append(before, w)
			}
		}
		for _, s := range writes {
			before = append(before, readers[s]...)
		}
		for _, s := range reads {
			readers[s] = append(readers[s], i)
		}
		for _, s := range writes {
			writer[s], readers[s] = i, nil
		}
		for _, j := range before {
			followers[j] = append(followers[j], i)
		}
		waitingFor[i] = len(before)
	}
	return followers, waitingFor
}
