package badinput

import (
	"path"
	"reflect"
	"runtime"
	"slices"
)

// A script is a sequence of calls that all succeed. The first calls a
// function, and the rest call methods of its result.
type script []call

type call struct {
	name     string // as in modem.NewQAM or modem.Constellation.Map
	function reflect.Value
	args     []reflect.Value
	outputs  []int // the arguments that the call may write to

	literal   bool // it only hands on a value written in the script
	container bool // it stores its arguments unchecked, for a later call to refuse
	spared    bool // its arguments stay good

	// rearranging, if set, changes the arguments just before the call.
	rearranging func(args []reflect.Value)
}

// An output marks an argument as a destination.
type output struct{ value any }

var dst = output{}

// do starts a script with a call of f.
func do(f any, args ...any) script {
	function := reflect.ValueOf(f)
	return script{newCall(path.Base(runtime.FuncForPC(function.Pointer()).Name()), function, 0, args)}
}

// on starts a script with a value that needs no constructor.
func on[T any](value T) script {
	c := newCall(typeName(reflect.TypeFor[T]()), reflect.ValueOf(func(v T) T { return v }), 0, []any{value})
	c.literal, c.container = true, true
	return script{c}
}

// then adds a call of a method.
func (s script) then(method string, args ...any) script {
	m, ok := s.receiver().MethodByName(method)
	if !ok {
		panic(typeName(s.receiver()) + " has no method " + method)
	}
	return append(slices.Clip(s), newCall(typeName(s.receiver())+"."+method, m.Func, 1, args))
}

// unchecked marks the last call as one that stores what it is given.
func (s script) unchecked() script {
	s[len(s)-1].container = true
	return s
}

// asIs spares the arguments of the last call, which another script spoils.
func (s script) asIs() script {
	s[len(s)-1].spared = true
	return s
}

// withGetters adds the methods that take no argument and are not there yet.
func (s script) withGetters() script {
	for m := range s.receiver().Methods() {
		name := typeName(s.receiver()) + "." + m.Name
		if len(s) > 1 && m.Type.NumIn() == 1 && !slices.ContainsFunc(s, func(c call) bool { return c.name == name }) {
			s = s.then(m.Name)
		}
	}
	return s
}

func (s script) receiver() reflect.Type { return s[0].function.Type().Out(0) }

// with returns s with one argument of one call replaced.
func (s script) with(step, arg int, value reflect.Value) script {
	s = slices.Clone(s)
	s[step].args = slices.Clone(s[step].args)
	s[step].args[arg] = value
	return s
}

func newCall(name string, function reflect.Value, receivers int, args []any) call {
	c := call{name: name, function: function}
	if function.Type().NumIn() != receivers+len(args) {
		panic(name + " has the wrong number of arguments")
	}
	for i, arg := range args {
		if out, ok := arg.(output); ok {
			arg, c.outputs = out.value, append(c.outputs, i)
		}
		c.args = append(c.args, as(function.Type().In(receivers+i), arg))
	}
	return c
}

// as converts v to t, and nil to its zero value.
func as(t reflect.Type, v any) reflect.Value {
	if v == nil {
		return reflect.Zero(t)
	}
	return reflect.ValueOf(v).Convert(t)
}

func typeName(t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.String()
}
