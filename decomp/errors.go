package decomp

import (
	"errors"
	"fmt"
)

// ErrSingular is what every [SingularError] wraps.
var ErrSingular = errors.New("singular or not positive definite to working precision")

// SingularError reports a matrix that cannot be factored or solved with.
type SingularError struct {
	// Index is the place in the batch of the first such matrix.
	Index int
}

// Error names the matrix.
func (e SingularError) Error() string { return fmt.Sprintf("matrix %d is %v", e.Index, ErrSingular) }

// Unwrap returns [ErrSingular].
func (e SingularError) Unwrap() error { return ErrSingular }

func singular(index int) error { return arg.Errorf("%w", SingularError{index}) }
