package markov

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/discrete"
)

// A Matrix is the transition matrix of a chain in discrete time: entry i, j is the probability
// of a step from i to j. Times are counted in steps.
type Matrix struct {
	graph
	tables func() []discrete.Alias // one for each row
}

// New returns the chain with a copy of the matrix p, of up to 2²⁷ states. Each row must sum to 1
// within 1e-9, and is scaled to remove that error.
func New(p mat.Matrix) (*Matrix, error) { return stochastic("p")(fromDense("p", p, false)) }

// NewSparse is [New] for n states and the entries that are not 0, in any order. Entries for the
// same pair of states add up.
func NewSparse(n int, entries []Entry) (*Matrix, error) {
	return stochastic("p")(fromEntries("p", n, entries, false))
}

// stochastic returns a function that checks the sums of the rows of the named matrix.
func stochastic(name string) func(sparse, error) (*Matrix, error) {
	return func(s sparse, err error) (*Matrix, error) {
		for i := 0; err == nil && i < s.len(); i++ {
			if sum := s.leaving(i) + s.at(i, i); !(math.Abs(sum-1) <= 1e-9) {
				err = errs.Argument("row %d of %s sums to %v, want 1", i, name, sum)
			}
		}
		if err != nil {
			return nil, err
		}
		return newMatrix(s), nil
	}
}

// newMatrix scales the rows of s, none of which is empty, to sum to 1.
func newMatrix(s sparse) *Matrix {
	for i := range s.len() {
		if sum := s.leaving(i) + s.at(i, i); math.Abs(sum-1) > 1e-15 {
			for k := range s.row(i) {
				s.row(i)[k].value /= sum
			}
		}
	}
	return &Matrix{newGraph(s), sync.OnceValue(func() []discrete.Alias {
		tables := make([]discrete.Alias, s.len())
		var weights []float64
		for i := range tables {
			weights = weights[:0]
			for _, l := range s.row(i) {
				weights = append(weights, l.value)
			}
			table, _ := discrete.NewAlias(weights) // they have been checked
			tables[i] = *table
		}
		return tables
	})}
}

// Next draws the state after state i, in constant time once the first call has built its
// tables. It panics if there is no state i.
func (m *Matrix) Next(i int, r *chain.Rand) int { return m.links[m.start[i]+m.tables()[i].Draw(r)].to }

// Period returns the period of the chain, which is 1 if it is aperiodic. Unless it is
// irreducible the error matches [ErrReducible], and each [Class] has a period of its own.
func (m *Matrix) Period() (int, error) {
	if err := m.irreducible(); err != nil {
		return 0, err
	}
	return m.classes().all[0].Period, nil
}

// Reversed returns the chain run backwards in equilibrium, whose entry j, i is π[i]·P[i][j]/π[j].
// The chain must be irreducible.
func (m *Matrix) Reversed(ctx context.Context, o *Options) (*Matrix, error) {
	s, err := m.reversed(ctx, o)
	if err != nil {
		return nil, err
	}
	return newMatrix(s.withDiagonal(func(i int) float64 { return m.at(i, i) })), nil
}

// ReturnTimes returns the mean number of steps from each state back to itself: 1/π under the law
// of its class, or +Inf if it is transient.
func (m *Matrix) ReturnTimes(ctx context.Context, o *Options) ([]float64, error) {
	times, err := m.withinClasses(ctx, o)
	for i, p := range times {
		if times[i] = 1 / p; m.classes().all[m.classes().of[i]].Closed && p < 0x1p-1022 {
			err = errs.Errorf(ErrNotConverged, "the time of state %d is too large for a float64", i)
		}
	}
	return times, err
}

// AsymptoticVariance returns the limit of n times the variance of the average of h over n steps,
// where h has a value for each state. There must be only one closed class.
func (m *Matrix) AsymptoticVariance(ctx context.Context, h []float64, o *Options) (float64, error) {
	return m.asymptoticVariance(ctx, h, true, o)
}
