package estimate

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/mcmc/mcmc/internal/fault"
)

// Errors match these with [errors.Is], or one of the sentinels of package chain.
var (
	// ErrPanic means that a chain, or a function given to this package, panicked. The
	// error's text has the panic's value and stack.
	ErrPanic = errors.New("panic")

	// ErrNotFinite means that a value to be averaged is NaN or infinite.
	ErrNotFinite = errors.New("value is not finite")

	// ErrTooShort means that a series has not settled, or is too short to tell.
	ErrTooShort = errors.New("series is too short")
)

const errs = fault.In("estimate")

// guard calls f, and returns a panic in it as an error.
func guard(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			cause, ok := p.(error)
			if !ok {
				cause = fmt.Errorf("%v", p)
			}
			err = fmt.Errorf("%w: %w\n\n%s", ErrPanic, cause, debug.Stack())
		}
	}()
	return f()
}
