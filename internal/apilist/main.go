// Apilist prints the exported API of the packages that it is given, one feature
// a line, in a form that an incompatible change cannot keep. docs/api.txt is its
// output.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"log"
	"os"
	"slices"
	"strings"
)

func main() {
	var lines []string
	source := importer.ForCompiler(token.NewFileSet(), "source", nil)
	for _, path := range os.Args[1:] {
		pkg, err := source.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				for _, feature := range features(object) {
					lines = append(lines, pkg.Name()+"."+name+feature)
				}
			}
		}
	}
	slices.Sort(lines)
	fmt.Println(strings.Join(lines, "\n"))
}

// features returns what follows the object's name on each of its lines.
func features(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", describe(object.Type()), object.Val())}
	case *types.TypeName:
		return slices.Concat(structure(object.Type()), methods(object.Type()))
	case *types.Var:
		return []string{" var " + describe(object.Type())}
	}
	return []string{" " + describe(object.Type())}
}

// structure gives a struct a line for each field, since it may gain more, and
// any other type one line, since an interface may not gain methods.
func structure(t types.Type) []string {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		return []string{" type " + describe(t.Underlying())}
	}
	lines := []string{" type struct"}
	if types.Comparable(t) {
		lines = append(lines, " comparable")
	}
	for field := range fields.Fields() {
		if field.Exported() {
			lines = append(lines, "."+field.Name()+" field "+describe(field.Type()))
		}
	}
	return lines
}

func methods(t types.Type) (lines []string) {
	onValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method, kind := selection.Obj(), " method "
		if onValue.Lookup(method.Pkg(), method.Name()) != nil {
			kind = " value method "
		}
		if method.Exported() {
			lines = append(lines, "."+method.Name()+kind+describe(method.Type()))
		}
	}
	return lines
}

// describe leaves out the names of parameters, which callers cannot depend on.
func describe(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range tuple.Variables() {
		vars = append(vars, types.NewParam(token.NoPos, nil, "", v.Type()))
	}
	return types.NewTuple(vars...)
}
