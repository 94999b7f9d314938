// Package chaintest tells you whether a sampler has the right target.
//
// A biased sampler looks just like a right one: its chains agree with each other and
// its error bars are small. These tests rest on what no correct sampler can get wrong,
// however slowly it mixes: started from an exact draw, its state is an exact draw after
// any number of steps. Each runs many short independent chains, so it needs no burn-in
// and no estimate of autocorrelation.
//
//   - [Invariance] is for a target that you can draw from exactly, such as a small or
//     normal case of your problem.
//   - [Enumeration] is for a target whose states you can list.
//   - [Geweke] is for a Bayesian model. It needs only the prior and a way to simulate
//     data.
//
// Each returns nil if it finds nothing wrong, in the manner of testing/fstest. A pass
// shows that any bias is too small for that many replicates to see; raise
// [Options.Replicates] to look closer.
package chaintest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/fault"
)

const errs = fault.In("chaintest")

// The faults that a test can find, to be matched with [errors.Is].
var (
	// ErrBiased means that the sampler does not leave its target invariant.
	ErrBiased = errors.New("the sampler is biased")

	// ErrStuck means that the sampler does not reach all of its target. A chain that
	// never moves leaves every distribution invariant, and is of no use.
	ErrStuck = errors.New("the sampler is stuck")
)

// Options are the settings of a test. A nil *Options, or a zero field, means the
// default.
type Options struct {
	// Replicates is the number of independent chains, at least 100. The default is
	// 20,000, which shows a drift of a tenth of a standard deviation.
	Replicates int

	// Steps is the average number of steps of a chain. The number varies, so that a
	// periodic chain cannot hide. The default is 10. A bias builds up as the chain
	// mixes, so give a slow sampler more.
	Steps int

	// Alpha is about the most that the chance of calling a correct sampler biased can
	// be. The default is 1e-5.
	Alpha float64

	// Partial says that the chain is one part of a sampler, such as the update of a
	// single block. It must still move, but need not reach all of the target.
	Partial bool

	// Seed seeds the test. Zero is a seed like any other.
	Seed uint64
}

// A Builder returns the chain under test, started at start and taking all its
// randomness from r. A [chain.Tuner] is frozen before its first step.
type Builder[S any] func(start S, r *chain.Rand) (chain.Chain[S], error)

const (
	defaultReplicates = 20_000
	leastReplicates   = 100
)

func (o *Options) resolve(replicates int) (Options, error) {
	var r Options
	if o != nil {
		r = *o
	}
	r.Replicates, r.Steps, r.Alpha = cmp.Or(r.Replicates, replicates), cmp.Or(r.Steps, 10), cmp.Or(r.Alpha, 1e-5)
	switch {
	case r.Replicates < leastReplicates:
		return r, errs.Argument("Options.Replicates = %d, want at least %d", r.Replicates, leastReplicates)
	case r.Steps < 0 || r.Steps > math.MaxInt32/2:
		return r, errs.Argument("Options.Steps = %d, want from 1 to %d", r.Steps, math.MaxInt32/2)
	case !(r.Alpha > 0 && r.Alpha < 1):
		return r, errs.Argument("Options.Alpha = %v, want between 0 and 1", r.Alpha)
	}
	return r, nil
}

// A runner takes one replicate after another from its start to its end.
type runner[S any] struct {
	build Builder[S]
	steps int
	r     *chain.Rand
	chain chain.Chain[S] // of the last replicate
	count int
}

// run returns the state that a chain reaches from start, borrowed until the next call.
//
// If the chains can be restarted then every third one is, to find a cache that Restart
// fails to refresh. That one takes a single step, since the first move would mend the cache
// and later ones would wash its bias out.
func (u *runner[S]) run(ctx context.Context, start S) (end S, err error) {
	u.count++
	n := 1
	if restarter, ok := u.chain.(chain.Restarter[S]); ok && u.count%3 == 0 {
		err = restarter.Restart(start)
	} else {
		u.chain, err = frozen(u.build(start, u.r.Split()))
		n += u.r.IntN(2*u.steps - 1)
	}
	for ; n > 0 && err == nil; n-- {
		if err = ctx.Err(); err == nil {
			err = u.chain.Step()
		}
	}
	if err != nil {
		return end, fmt.Errorf("chaintest: replicate %d: %w", u.count, err)
	}
	return u.chain.State(), nil
}

// frozen ends the tuning of a chain that has just been built.
func frozen[S any](c chain.Chain[S], err error) (chain.Chain[S], error) {
	if err == nil && c == nil {
		err = fmt.Errorf("%w: build returned a nil chain", chain.ErrArgument)
	}
	if tuner, ok := c.(chain.Tuner); ok && err == nil {
		tuner.Tune(0)
	}
	return c, err
}
