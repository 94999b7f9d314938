package estimate_test

import (
	"math"

	"github.com/mcmc/mcmc/chain"
)

// An ar1 is a stationary autoregression of mean 0 and variance 1. Its asymptotic variance
// is (1+φ)/(1−φ).
type ar1 struct {
	x, phi, sd float64
	r          *chain.Rand
}

func newAR1(phi float64, r *chain.Rand) *ar1 {
	return &ar1{r.NormFloat64(), phi, math.Sqrt(1 - phi*phi), r}
}

func (c *ar1) Step() error    { c.x = c.phi*c.x + c.sd*c.r.NormFloat64(); return nil }
func (c *ar1) State() float64 { return c.x }

func series(phi float64, n int, r *chain.Rand) []float64 {
	c, values := newAR1(phi, r), make([]float64, n)
	for i := range values {
		_ = c.Step()
		values[i] = c.x
	}
	return values
}

// A counter is a chain whose state is the number of its steps. It calls onStep, if it has
// one, before each.
type counter struct {
	steps, tunedUntil int
	onStep            func(step int) error
}

func (c *counter) Step() error {
	if c.onStep != nil {
		if err := c.onStep(c.steps + 1); err != nil {
			return err
		}
	}
	c.steps++
	return nil
}

func (c *counter) State() float64 { return float64(c.steps) }
func (c *counter) Tune(n int)     { c.tunedUntil = c.steps + n }

// A replay is a chain that goes through given values.
type replay []float64

func (c *replay) Step() error    { *c = (*c)[1:]; return nil }
func (c *replay) State() float64 { return (*c)[0] }

func newReplay(values []float64) *replay {
	c := append(replay{0}, values...)
	return &c
}
