package decomp_test

import (
	"errors"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/decomp"
)

func ExampleQR() {
	// Three equations in two unknowns, solved in the least squares sense.
	a := mat.NewCDense(3, 2, []complex128{
		1, 1i,
		2, 0,
		0, 1 - 1i,
	})
	var qr decomp.QR
	if err := qr.Factorize(a); err != nil {
		log.Fatal(err)
	}
	x, err := qr.Solve(nil, []complex128{1 + 3i, 2 + 2i, 3 - 1i})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", x)
	// Output: [(1.143+1.000i) (2.000+0.714i)]
}

func ExampleCholesky() {
	var cholesky decomp.Cholesky
	if err := cholesky.Factorize(mat.NewCDense(2, 2, []complex128{4, 2 - 2i, 2 + 2i, 11})); err != nil {
		log.Fatal(err)
	}
	l, err := cholesky.L(nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(l.At(0, 0), l.At(1, 0), l.At(1, 1))
	// Output: (2+0i) (1+1i) (3+0i)
}

func ExampleLDL() {
	batch := []complex128{
		2, 1i, -1i, 2, // positive definite
		1, 1, 1, 1, // singular
	}
	var ldl decomp.LDL
	var singular decomp.SingularError
	if err := ldl.FactorizeBatch(batch, 2); errors.As(err, &singular) {
		fmt.Println("cannot factor matrix", singular.Index)
	}
	if err := ldl.FactorizeBatch(batch[:4], 2); err != nil {
		log.Fatal(err)
	}
	fmt.Println(ldl.D(nil))
	// Output:
	// cannot factor matrix 1
	// [2 1.5] <nil>
}

func ExampleOrdering() {
	h := mat.NewCDense(3, 3, []complex128{
		3, 0, 0.1,
		0, 0.5i, 0,
		0.2, 0, 1,
	})
	ordering := decomp.Ordering{N0: 0.1}
	if err := ordering.Factorize(h); err != nil {
		log.Fatal(err)
	}
	// The strongest stream, 0, takes the last place and is detected first.
	fmt.Println(ordering.Order(nil))
	// Output: [1 2 0] <nil>
}
