package badinput

import (
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/bound"
)

// isBuffer reports whether t is a slice of numbers.
func isBuffer(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && reflect.Int <= t.Elem().Kind() && t.Elem().Kind() <= reflect.Complex128
}

// fields returns the indices of a struct's exported fields.
func fields(t reflect.Type) (indices []int) {
	for i := range t.NumField() {
		if t.Field(i).IsExported() {
			indices = append(indices, i)
		}
	}
	return indices
}

// copyOf returns a shallow copy that can be set.
func copyOf(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}

// eachBuffer visits the slices of numbers that a caller can reach from v.
func eachBuffer(v reflect.Value, visit func(reflect.Value)) {
	switch v.Kind() {
	case reflect.Slice:
		switch {
		case isOversized(v):
		case isBuffer(v.Type()):
			visit(v)
		default:
			for i := range v.Len() {
				eachBuffer(v.Index(i), visit)
			}
		}
	case reflect.Struct:
		for _, i := range fields(v.Type()) {
			eachBuffer(v.Field(i), visit)
		}
	case reflect.Pointer, reflect.Interface:
		if v.IsNil() {
			return
		}
		if v.Kind() == reflect.Pointer {
			eachBuffer(matrixData(v), visit)
		}
		eachBuffer(v.Elem(), visit)
	}
}

// matrixData returns the entries of a gonum matrix, and for any other pointer
// the zero Value.
func matrixData(pointer reflect.Value) reflect.Value {
	switch m := pointer.Interface().(type) {
	case *mat.CDense:
		return reflect.ValueOf(m.RawCMatrix().Data)
	case *mat.SymDense:
		return reflect.ValueOf(m.RawSymmetric().Data)
	}
	return reflect.Value{}
}

// scribble fills every buffer with NaN, or with a number that is no bit, label
// or index.
func scribble(values ...reflect.Value) {
	for _, v := range values {
		eachBuffer(v, func(buffer reflect.Value) {
			for i := range buffer.Len() {
				switch e := buffer.Index(i); {
				case e.CanComplex():
					e.SetComplex(complex(nan, nan))
				case e.CanFloat():
					e.SetFloat(nan)
				case e.CanInt():
					e.SetInt(-99)
				default:
					e.SetUint(99)
				}
			}
		})
	}
}

// A digest sums up all that a caller can see of some values.
type digest struct {
	sum       uint64
	notFinite bool
}

func (d *digest) mix(n uint64) { d.sum = (d.sum ^ n ^ d.sum>>29) * 0x9e3779b97f4a7c15 }

func (d *digest) mixFloat(x float64) {
	d.notFinite = d.notFinite || math.IsNaN(x) || math.IsInf(x, 0)
	d.mix(math.Float64bits(x))
}

func (d *digest) add(values ...reflect.Value) {
	for _, v := range values {
		switch kind := v.Kind(); {
		case v.CanInt():
			d.mix(uint64(v.Int()))
		case v.CanUint():
			d.mix(v.Uint())
		case v.CanFloat():
			d.mixFloat(v.Float())
		case v.CanComplex():
			d.mixFloat(real(v.Complex()))
			d.mixFloat(imag(v.Complex()))
		case kind == reflect.Slice && !isOversized(v) || kind == reflect.String:
			d.mix(uint64(v.Len()))
			for i := range v.Len() {
				d.add(v.Index(i))
			}
		case kind == reflect.Struct:
			for _, i := range fields(v.Type()) {
				d.add(v.Field(i))
			}
		case kind == reflect.Pointer && !v.IsNil():
			d.add(v.Elem(), matrixData(v))
		case kind == reflect.Func && v.Type() == reflect.TypeFor[bound.Characteristic]():
			for _, t := range []float64{0, -1, 1e-300, 1e60, -math.MaxFloat64, inf} {
				d.add(v.Call([]reflect.Value{reflect.ValueOf(t)})...)
			}
		}
	}
}
