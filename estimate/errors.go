package estimate

import (
	"errors"

	"github.com/mcmc/mcmc/internal/fault"
)

// Errors match these with [errors.Is], or one of the sentinels of package chain.
var (
	// ErrNotFinite means that a value to be averaged is NaN or infinite.
	ErrNotFinite = errors.New("value is not finite")

	// ErrTooShort means that a series has not settled, or is too short to tell.
	ErrTooShort = errors.New("series is too short")
)

const errs = fault.In("estimate")
