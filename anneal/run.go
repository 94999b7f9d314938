package anneal

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/parallel"
)

// A Stop is the reason that a run ended.
type Stop int

// The reasons for a run to end.
const (
	NotRun    Stop = iota // it has not, or never began
	Spent                 // its budget is used up
	Reached               // it met Options.Target
	Stalled               // it went Options.Stall steps without improving
	Settled               // its cost stayed within Options.Tolerance
	Cancelled             // its context ended
	Failed                // a step or a function failed or panicked
)

// String returns the reason in a few words.
func (s Stop) String() string {
	if s < NotRun || s > Failed {
		return fmt.Sprintf("Stop(%d)", int(s))
	}
	return [...]string{"not run", "budget spent", "target reached", "stalled", "settled", "cancelled", "failed"}[s]
}

// A Result is the outcome of a run.
type Result[S any] struct {
	// Best is a copy of the best state seen, and Cost its cost, evaluated afresh.
	Best S
	Cost float64

	// Steps is the number taken, and Stop the reason that there were no more.
	Steps int64
	Stop  Stop

	// Trace has up to 2,048 stages, evenly spread over the run.
	Trace []Point

	// Warnings are the reasons to doubt the run, each with what to do.
	Warnings []string
}

// Run steps the annealer until it has reason to stop, and returns the best state seen. If ctx
// ends, or a step fails or panics, it returns the best so far with the error. After a cancelled
// run, another call carries on.
func (c *Chain[S]) Run(ctx context.Context) (Result[S], error) {
	var cancelled atomic.Bool
	cancelled.Store(ctx.Err() != nil)
	defer context.AfterFunc(ctx, func() { cancelled.Store(true) })()
	c.resume()
	stop := Failed
	err := parallel.Guard(func() error {
		for {
			switch {
			case c.o.Target != nil && c.lowest <= c.sign**c.o.Target:
				stop = Reached
			case c.stop != NotRun:
				stop = c.stop
			case c.o.Stall > 0 && c.steps-c.improved >= int64(c.o.Stall) && !c.measuring && !c.warm:
				stop = Stalled
			case cancelled.Load():
				stop = Cancelled
				return ctx.Err()
			default:
				if err := c.Step(); err != nil {
					return err
				}
				continue
			}
			return c.reprice()
		}
	})
	if err != nil && stop != Cancelled {
		stop = Failed
	}
	c.leaveBest()
	result := Result[S]{Cost: c.sign * c.lowest, Steps: c.steps, Stop: stop, Trace: slices.Clone(c.trace), Warnings: c.Warnings()}
	result.Best, _ = chain.Clone(c.best)
	if costErr := parallel.Guard(func() error { result.Cost = c.cost(result.Best); return nil }); err == nil {
		err = costErr
	}
	return result, errs.Wrap(err)
}

// RestartOptions are the settings of [Restarts]. A nil *RestartOptions, or a zero field, means
// the default.
type RestartOptions struct {
	// Workers is the most annealers that run at a time. The default is one for each processor. It
	// has no effect on the result of runs that are limited by steps.
	Workers int
}

// Restarts runs n annealers in parallel, each to its own budget, and returns the best result.
// It calls build for i = 0, …, n−1, also in parallel, each with an independent generator that
// the annealer must use. If ctx ends or one fails, they all stop, and it returns the best so
// far with the error. See [chain.RandFrom] for the use of src.
func Restarts[S any](
	ctx context.Context,
	n int,
	build func(i int, r *chain.Rand) (*Chain[S], error),
	src rand.Source,
	o *RestartOptions,
) (Result[S], error) {
	var opts RestartOptions
	if o != nil {
		opts = *o
	}
	if n < 1 || build == nil || opts.Workers < 0 {
		return Result[S]{}, errs.Argument(
			"Restarts(n = %d) with %d workers needs n ≥ 1, build, and a count of workers that is not negative",
			n,
			opts.Workers,
		)
	}
	var (
		mu     sync.Mutex
		best   Result[S]
		winner = -1
	)
	seed := chain.RandFrom(src).Uint64()
	// The first run goes ahead even if ctx has ended, so that there is always a state to return.
	err := parallel.Try(context.WithoutCancel(ctx), "restart", n, opts.Workers, func(others context.Context, i int) error {
		if i > 0 && ctx.Err() != nil {
			return nil
		}
		c, err := build(i, chain.NewRand(seed+uint64(i)))
		if err != nil || c == nil {
			return cmp.Or(err, errs.Argument("build returned nil"))
		}
		both, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(others, cancel)()
		result, err := c.Run(both)
		mu.Lock()
		defer mu.Unlock()
		if gain := c.sign * (best.Cost - result.Cost); winner < 0 || gain > 0 || gain == 0 && i < winner {
			best, winner = result, i
		}
		if result.Stop == Cancelled {
			return nil
		}
		return err
	})
	if err != nil {
		best.Stop = Failed
	} else if err = ctx.Err(); err != nil {
		best.Stop = Cancelled
	}
	return best, errs.Wrap(err)
}
