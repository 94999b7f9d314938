package markov

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/mcmc/mcmc/internal/stats"
)

// Rates is the generator of a chain in continuous time: entry i, j is the rate of jumps from i to
// j, and each row sums to 0. Times are in the units of the rates.
type Rates struct {
	graph
	out     []float64 // the rate of leaving each state
	fastest float64
	jumps   func() *Matrix
}

// NewRates returns the chain with a copy of the rates q, of up to 2²⁷ states. An entry on the
// diagonal is either left at 0, or minus the sum of the rest of its row within a share of 1e-9.
func NewRates(q mat.Matrix) (*Rates, error) { return generator(fromDense("q", q, true)) }

// NewSparseRates is [NewRates] for n states and the entries that are not 0, in any order.
// Entries for the same pair of states add up.
func NewSparseRates(n int, entries []Entry) (*Rates, error) {
	return generator(fromEntries("q", n, entries, true))
}

func generator(s sparse, err error) (*Rates, error) {
	if err != nil {
		return nil, err
	}
	out := make([]float64, s.len())
	for i := range out {
		out[i] = s.leaving(i)
		if sum := out[i] + s.at(i, i); !stats.Finite(sum) || s.at(i, i) != 0 && math.Abs(sum) > 1e-9*out[i] {
			return nil, errs.Argument("row %d of q sums to %v, want 0", i, sum)
		}
	}
	q := &Rates{graph: newGraph(s.withDiagonal(func(i int) float64 { return -out[i] })), out: out, fastest: floats.Max(out)}
	q.jumps = sync.OnceValue(func() *Matrix {
		return newMatrix(q.withDiagonal(func(i int) float64 {
			if out[i] == 0 {
				return 1
			}
			return 0
		}))
	})
	return q, nil
}

// Jumps returns the chain of the states visited, without their times. An absorbing state steps
// to itself.
func (q *Rates) Jumps() *Matrix { return q.jumps() }

// Reversed returns the chain run backwards in equilibrium, whose entry j, i is π[i]·Q[i][j]/π[j].
// The chain must be irreducible.
func (q *Rates) Reversed(ctx context.Context, o *Options) (*Rates, error) {
	return generator(q.reversed(ctx, o))
}

// AsymptoticVariance returns the limit of t times the variance of the average of h over a time
// t, where h has a value for each state. There must be only one closed class.
func (q *Rates) AsymptoticVariance(ctx context.Context, h []float64, o *Options) (float64, error) {
	return q.asymptoticVariance(ctx, h, false, o)
}

// Evolve returns the law of the state after a time t, from a start drawn in proportion to a weight
// for each state.
//
// It treats the chain as one in discrete time that steps at the events of a Poisson process of the
// fastest rate (uniformisation; Jensen 1953), so it never subtracts. Up to 1,024 states, its time
// grows only with log t. Past that it grows with the mean number of events, which may be up to 10⁹.
func (q *Rates) Evolve(ctx context.Context, start []float64, t float64) ([]float64, error) {
	law, err := q.normalise("start", start)
	if err != nil {
		return nil, err
	}
	events := t * q.fastest
	if !(t >= 0 && stats.Finite(events)) || q.len() > maxDense && events > 1e9 {
		return nil, errs.Argument(
			"t = %v with a fastest rate of %v, want not negative, with a product that is finite, and at most 1e9 past %d states",
			t,
			q.fastest,
			maxDense,
		)
	}
	if events == 0 {
		return law, nil
	}
	m := newMatrix(q.withDiagonal(func(i int) float64 { return q.fastest - q.out[i] }))
	if !m.squaringPays(events) {
		return law, m.poissonSteps(ctx, law, events)
	}
	mean, squarings := math.Frexp(events)
	power := mat.NewDense(q.len(), q.len(), nil)
	for i := range law {
		power.Set(i, i, 1)
		if err := m.poissonSteps(ctx, power.RawRowView(i), math.Ldexp(mean, min(squarings, 0))); err != nil {
			return nil, err
		}
	}
	for ; squarings > 0 && ctx.Err() == nil; squarings-- {
		power = product(power, power)
	}
	return product(mat.NewDense(1, len(law), law), power).RawRowView(0), errs.Wrap(ctx.Err())
}

// poissonSteps advances law by a Poisson number of steps, in pieces whose weights cannot underflow.
func (m *Matrix) poissonSteps(ctx context.Context, law []float64, mean float64) error {
	term, next := make([]float64, len(law)), make([]float64, len(law))
	for ; mean > 0; mean -= 500 {
		piece := min(mean, 500)
		copy(term, law)
		clear(law)
		for k, weight := 1.0, math.Exp(-piece); k < piece+1 || weight > 1e-30; k, weight = k+1, weight*piece/k {
			if err := ctx.Err(); err != nil {
				return errs.Wrap(err)
			}
			floats.AddScaled(law, weight, term)
			m.times(next, term)
			term, next = next, term
		}
		floats.Scale(1/floats.SumCompensated(law), law)
	}
	return nil
}
