package badinput

import (
	"fmt"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// recycleBuffers finds calls that keep a caller's slice, or give away their own.
func (tr *trial) recycleBuffers() {
	const what = "buffers overwritten after each call"
	tr.recycle = true
	defer func() { tr.recycle = false }()
	tr.requireSame(tr.try(tr.good, what), what, "depends on an earlier call's buffers")
}

// eachDestination visits each output argument with the result that it takes.
func (tr *trial) eachDestination(visit func(a argument, result reflect.Value)) {
	for step, c := range tr.good {
		for k, i := range c.outputs {
			visit(argument{step, i}, tr.want[step].results[k])
		}
	}
}

// reuseDestinations passes destinations of the right size and of wrong ones,
// full of rubbish.
func (tr *trial) reuseDestinations() {
	tr.eachDestination(func(a argument, result reflect.Value) {
		if !tr.good[a.step].args[a.index].IsNil() {
			return // its length is an input
		}
		for _, v := range append(resized(result), variant{" of the right size", result}) {
			s, what := tr.good.with(a.step, a.index, v.value), tr.good.describe(a, v)
			s[a.step].rearranging = func(args []reflect.Value) { scribble(args[a.index]) }
			for range 2 { // against either guard
				tr.requireSame(tr.try(s, what), what, "depends on what dst held")
			}
		}
	})
}

// resized returns a result in other shapes.
func resized(v reflect.Value) (list []variant) {
	if m, ok := v.Interface().(*mat.CDense); ok {
		rows, cols := m.Dims()
		list = []variant{
			{" too small", reflect.ValueOf(mat.NewCDense(1, 1, nil))},
			{" too large", reflect.ValueOf(mat.NewCDense(rows+1, cols+1, nil))},
		}
	}
	if v.Kind() == reflect.Pointer {
		return append(list, variant{" empty", reflect.New(v.Type().Elem())})
	}
	n := v.Len()
	list = []variant{{" one short", v.Slice(0, max(n-1, 0))}, {" too long", reflect.AppendSlice(v.Slice3(0, n, n), v)}}
	if v.Type().Elem().Kind() == reflect.Slice {
		for _, row := range resized(v.Index(n - 1)) {
			list = append(list, variant{" with a row" + row.what, reflect.Append(v.Slice3(0, n-1, n-1), row.value)})
		}
	}
	return list
}

// overlapBuffers lays each buffer of a destination over each other buffer of
// its call. The call must refuse, or give the right result.
func (tr *trial) overlapBuffers() {
	full := tr.good
	tr.eachDestination(func(a argument, result reflect.Value) { full = full.with(a.step, a.index, result) })
	tr.eachDestination(func(a argument, result reflect.Value) {
		try := func(what string, rearrange func(args []reflect.Value)) {
			s := slices.Clone(full)
			s[a.step].rearranging = func(args []reflect.Value) {
				scribble(args[a.index])
				rearrange(args)
			}
			if got := tr.try(s, what); got != nil && got[a.step].err == nil {
				tr.requireSame(got, what, "is wrong when buffers overlap")
			}
		}
		args := slices.Clone(full[a.step].args)
		for i := range args {
			if args[i] = tr.place(args[i]); i != a.index && args[i].Type() == result.Type() {
				try(fmt.Sprintf("argument %d as dst", i+1), func(args []reflect.Value) { args[a.index] = args[i] })
			}
		}
		all, first := buffers(args...), len(buffers(args[:a.index]...))
		for d := first; d < first+len(buffers(args[a.index])); d++ {
			for k, other := range all {
				if k == d || other.Type() != all[d].Type() {
					continue
				}
				for _, shift := range []int{0, 1, -1, other.Len() / 2, other.Len() - 1, 1 - all[d].Len()} {
					try(fmt.Sprintf("buffer %d at element %d of buffer %d", d+1, shift, k+1), func(args []reflect.Value) {
						list := buffers(args...)
						layOver(list[d], list[k], shift)
					})
				}
			}
		}
	})
}

// buffers lists those that can be moved.
func buffers(values ...reflect.Value) (list []reflect.Value) {
	for _, v := range values {
		eachBuffer(v, func(buffer reflect.Value) {
			if buffer.CanSet() && buffer.Len() > 0 {
				list = append(list, buffer)
			}
		})
	}
	return list
}

// layOver moves two buffers so that dst starts at element shift of the other.
func layOver(dst, other reflect.Value, shift int) {
	margin, n := dst.Len(), other.Len()
	arena := reflect.MakeSlice(other.Type(), n+2*margin, n+2*margin)
	reflect.Copy(arena.Slice(margin, margin+n), other)
	other.Set(arena.Slice3(margin, margin+n, margin+n))
	dst.Set(arena.Slice3(margin+shift, 2*margin+shift, 2*margin+shift))
}
