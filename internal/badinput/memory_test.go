package badinput

import (
	"reflect"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/internal/check"
)

// roomSize is a whole number of pages on every system.
const roomSize = 1 << 16

// A memory gives each buffer a room of its own between two guard pages. A
// buffer has no spare capacity, so Go code that reaches past it panics, and
// assembly faults.
type memory struct {
	rooms   [][]byte
	used    int
	atStart bool // buffers touch the guard before them, and not the one after
}

// release frees all rooms, and changes sides.
func (m *memory) release() { m.used, m.atStart = 0, !m.atStart }

// place returns a deep copy of v, as far as a caller could make one.
func (m *memory) place(v reflect.Value) reflect.Value {
	c := copyOf(v)
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for _, i := range fields(v.Type()) {
			c.Field(i).Set(m.place(v.Field(i)))
		}
	case v.IsZero() || isOversized(v):
	case isBuffer(v.Type()):
		c.Set(m.buffer(v.Type(), v.Len()))
		reflect.Copy(c, v)
	case kind == reflect.Slice:
		c.Set(reflect.MakeSlice(v.Type(), v.Len(), v.Len()))
		for i := range v.Len() {
			c.Index(i).Set(m.place(v.Index(i)))
		}
	case kind == reflect.Interface:
		c.Set(m.place(v.Elem()))
	case kind == reflect.Pointer:
		c.Set(m.place(v.Elem()).Addr())
		switch a := c.Interface().(type) {
		case *mat.CDense:
			raw := a.RawCMatrix()
			raw.Data = m.place(reflect.ValueOf(raw.Data)).Interface().([]complex128)
			a.SetRawCMatrix(raw)
		case *mat.SymDense:
			raw := a.RawSymmetric()
			if raw.Data = m.place(reflect.ValueOf(raw.Data)).Interface().([]float64); raw.N > 0 {
				a.SetRawSymmetric(raw)
			}
		}
	}
	return c
}

func (m *memory) buffer(t reflect.Type, n int) reflect.Value {
	size := n * int(t.Elem().Size())
	if size == 0 || size > roomSize {
		return reflect.MakeSlice(t, n, n)
	}
	if m.used == len(m.rooms) {
		m.rooms = append(m.rooms, guardedRoom())
	}
	room := m.rooms[m.used]
	if m.used++; !m.atStart {
		room = room[roomSize-size:]
	}
	return reflect.SliceAt(t.Elem(), unsafe.Pointer(&room[0]), n).Convert(t)
}

// oversized returns a buffer of whole units that is too long for any function,
// and faults when read. ok is false on a system that cannot map one.
func oversized(t reflect.Type, unit int) (v reflect.Value, ok bool) {
	if void() == nil {
		return v, false
	}
	return reflect.SliceAt(t.Elem(), unsafe.Pointer(&void()[0]), (check.MaxInput/unit+1)*unit).Convert(t), true
}

func isOversized(v reflect.Value) bool { return v.Kind() == reflect.Slice && v.Len() > check.MaxInput }
