package badinput

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"

	"gonum.org/v1/gonum/mat"
)

var nan, inf = math.NaN(), math.Inf(1)

// A variant is a value with one thing wrong, or at least unusual.
type variant struct {
	what  string
	value reflect.Value
}

// variants returns the ways to spoil v, or any one part of it.
func variants(v reflect.Value) (list []variant) {
	t := v.Type()
	values := func(values ...any) {
		for _, x := range values {
			list = append(list, variant{fmt.Sprintf(" = %.24s", fmt.Sprint(x)), as(t, x)})
		}
	}
	switch {
	case t.Kind() == reflect.Bool:
		values(!v.Bool())
	case v.CanInt():
		// Products with the large ones wrap around to small numbers.
		n := v.Int()
		values(-1, 0, 1, n-1, n+1, 2*n, 1<<30, 1<<32+n, 1<<62+n, math.MaxInt, math.MinInt)
	case v.CanUint():
		values(0, 2, uint64(math.MaxUint64))
	case v.CanFloat():
		values(nan, inf, -inf, 0, -1, 1, 5e-324, 1e-300, 1e-60, 1e-17, 1e17, 1e60, -1e60, math.MaxFloat64)
	case v.CanComplex():
		values(complex(nan, 0), complex(0, nan), complex(0, -inf), 0i, 5e-324i, 1e-160+0i, 1e60-1e60i, 1e300i)
	case t.Kind() == reflect.String:
		values("", "\x00\xff\n", v.String()+"/x", strings.Repeat("⁻", 1<<15))
	case t.Kind() == reflect.Struct:
		list = append(list, variant{" = zero", reflect.Zero(t)})
		for _, i := range fields(t) {
			for _, field := range variants(v.Field(i)) {
				c := copyOf(v)
				c.Field(i).Set(field.value)
				list = append(list, variant{"." + t.Field(i).Name + field.what, c})
			}
		}
	case t.Kind() == reflect.Slice:
		return sliceVariants(v)
	case t.Kind() == reflect.Func:
		return funcVariants(t)
	default:
		return referenceVariants(v)
	}
	return list
}

func sliceVariants(v reflect.Value) []variant {
	if isOversized(v) {
		return nil
	}
	t, n := v.Type(), v.Len()
	if n == 0 {
		v, n = reflect.MakeSlice(t, 1, 1), 1
	}
	build := func(length int, element func(i int) reflect.Value) reflect.Value {
		s := reflect.MakeSlice(t, length, length)
		for i := range length {
			s.Index(i).Set(element(i))
		}
		return s
	}
	cycle := func(i int) reflect.Value { return v.Index(i % n) }

	list := []variant{{" = nil", reflect.Zero(t)}}
	for _, length := range []int{0, 1, n / 2, n - 1, n + 1, 2 * n} {
		list = append(list, variant{fmt.Sprintf(" of length %d", length), build(length, cycle)})
	}
	if isBuffer(t) {
		if huge, ok := oversized(t, n); ok {
			list = append(list, variant{" oversized", huge})
		}
	}
	for k, e := range variants(v.Index(n - 1)) {
		one, i := build(n, cycle), []int{n - 1, 0, n / 2}[k%3]
		one.Index(i).Set(e.value)
		list = append(list, variant{fmt.Sprintf("[%d]%s", i, e.what), one})
		if n > 1 {
			list = append(list, variant{"[all]" + e.what, build(n, func(int) reflect.Value { return e.value })})
		}
	}
	if t.Elem().Kind() == reflect.Complex128 {
		for _, scale := range []complex128{1e-310, 1e-155, 1e-80, 1e59} {
			list = append(list, variant{fmt.Sprint(" times ", real(scale)),
				build(n, func(i int) reflect.Value { return reflect.ValueOf(scale * v.Index(i).Complex()) })})
		}
	}
	return list
}

// funcVariants returns nil, and functions that always return the same.
func funcVariants(t reflect.Type) []variant {
	list := []variant{{" = nil", reflect.Zero(t)}}
	if t.NumOut() == 0 {
		return list
	}
	if t.Out(0).Kind() == reflect.Func {
		// A link that never errs may run for ever, and rightly so.
		nothing := []reflect.Value{reflect.Zero(t.Out(0)), reflect.Zero(t.Out(1))}
		return append(list, variant{"() = nil", reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value { return nothing })})
	}
	for _, first := range variants(reflect.Zero(t.Out(0))) {
		results := []reflect.Value{first.value}
		for i := 1; i < t.NumOut(); i++ {
			results = append(results, reflect.Zero(t.Out(i)))
		}
		list = append(list, variant{"()" + first.what, reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value { return results })})
	}
	return list
}

// referenceVariants serves pointers and interfaces.
func referenceVariants(v reflect.Value) (list []variant) {
	t := v.Type()
	add := func(what string, x any) { list = append(list, variant{what, as(t, x)}) }
	add(" = nil", nil)
	switch t {
	case reflect.TypeFor[rand.Source]():
		add(" = a nil *PCG", (*rand.PCG)(nil))
		add(" = a nil *Rand", (*rand.Rand)(nil))
		add(" stuck at zeros", stuck(0))
		add(" stuck at ones", stuck(math.MaxUint64))
	case reflect.TypeFor[io.Writer]():
		add(" = a nil *Builder", (*strings.Builder)(nil))
		add(" that fails", fullDisk{})
	case reflect.TypeFor[mat.CMatrix]():
		add(" = a nil *CDense", (*mat.CDense)(nil))
		add(" empty", &mat.CDense{})
		add(" = an empty transpose", (&mat.CDense{}).H())
		for _, shape := range []identity{{1, 1}, {2, 3}, {3, 2}, {-1, -1}, {1 << 16, 1 << 12}, {1 << 15, 1 << 15}, {math.MaxInt, math.MaxInt}} {
			add(fmt.Sprint(" of shape ", shape), shape)
		}
		if a, ok := v.Interface().(*mat.CDense); ok && a != nil && !a.IsEmpty() {
			raw := a.RawCMatrix()
			for _, data := range sliceVariants(reflect.ValueOf(raw.Data)) {
				if data.value.Len() == len(raw.Data) {
					add(data.what, mat.NewCDense(raw.Rows, raw.Cols, data.value.Interface().([]complex128)))
				}
			}
		}
	case reflect.TypeFor[*mat.SymDense]():
		add(" empty", &mat.SymDense{})
		add(" of shape 7", mat.NewSymDense(7, nil))
		if a := v.Interface().(*mat.SymDense); a != nil && !a.IsEmpty() {
			raw := a.RawSymmetric()
			for _, data := range sliceVariants(reflect.ValueOf(raw.Data)) {
				if data.value.Len() == len(raw.Data) {
					add(data.what, mat.NewSymDense(raw.N, data.value.Interface().([]float64)))
				}
			}
		}
	default:
		if t.Kind() == reflect.Pointer && !v.IsNil() {
			for _, target := range variants(v.Elem()) {
				list = append(list, variant{target.what, copyOf(target.value).Addr()})
			}
		}
	}
	return list
}

type stuck uint64

func (s stuck) Uint64() uint64 { return uint64(s) }

var errDiskFull = errors.New("the disk is full")

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errDiskFull }

// identity is a matrix of any shape that takes no memory.
type identity struct{ rows, cols int }

func (m identity) Dims() (rows, cols int) { return m.rows, m.cols }
func (m identity) H() mat.CMatrix         { return m.T() }
func (m identity) T() mat.CMatrix         { return identity{m.cols, m.rows} }

func (m identity) At(i, j int) complex128 {
	if i == j {
		return 1
	}
	return 0
}
