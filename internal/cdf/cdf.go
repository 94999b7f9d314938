// Package cdf picks an index in proportion to fixed weights, by inverting their
// cumulative sums.
package cdf

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/mcmc/mcmc/internal/fault"
)

// A Table holds cumulative probabilities. The last is exactly 1.
type Table []float64

// New returns the table of weights, which errors call by name.
func New(name string, weights []float64) (Table, error) {
	var largest float64
	for i, w := range weights {
		if !(w >= 0) || math.IsInf(w, 1) {
			return nil, fmt.Errorf("%w: %s[%d] = %v, want finite and not negative", fault.ErrArgument, name, i, w)
		}
		largest = max(largest, w)
	}
	if largest == 0 {
		return nil, fmt.Errorf("%w: %s has no positive entry among its %d", fault.ErrArgument, name, len(weights))
	}
	t := make(Table, len(weights))
	var sum float64
	for i, w := range weights {
		sum += w / largest // cannot overflow
		t[i] = sum
	}
	for i := range t {
		t[i] /= sum
	}
	return t, nil
}

// ForMixture returns the table of the weights of n members. Nil weights are equal.
func ForMixture(weights []float64, n int) (Table, error) {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, n)
	}
	if len(weights) != n {
		return nil, fmt.Errorf("%w: %d weights for a mixture of %d", fault.ErrArgument, len(weights), n)
	}
	return New("weights", weights)
}

// Index maps a uniform draw in [0, 1) to an index, never one of zero weight.
func (t Table) Index(u float64) int {
	return sort.Search(len(t), func(i int) bool { return u < t[i] })
}

// Prob returns the probability of index i.
func (t Table) Prob(i int) float64 {
	if i == 0 {
		return t[0]
	}
	return t[i] - t[i-1]
}
