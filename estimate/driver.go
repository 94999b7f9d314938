package estimate

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/parallel"
	"github.com/mcmc/mcmc/internal/state"
)

// A Stop is the reason that a run ended.
type Stop int

// The reasons for a run to end.
const (
	NotRun    Stop = iota // its arguments were refused
	Completed             // it made the draws asked for
	Precise               // it reached the precision asked for
	Capped                // it made its most draws without reaching that precision
	Cancelled             // its context ended
	Failed                // a step or a function failed or panicked
)

// String returns the reason in a word or two.
func (s Stop) String() string {
	if s < NotRun || s > Failed {
		return fmt.Sprintf("Stop(%d)", int(s))
	}
	return [...]string{"not run", "completed", "precise", "capped", "cancelled", "failed"}[s]
}

// A driver is the one loop that runs a chain. It owns burn-in, thinning, cancellation
// and the recovery of panics. It turns each kept state into a row of numbers, and
// hands the rows on in blocks, so that their consumer costs little for each.
type driver[S any] struct {
	lengths
	chain chain.Chain[S]

	width   int                                         // of a row
	record  func(row []float64, x S) error              // fills a row
	single  func(x S) float64                           // or gives a row of one, at less cost
	consume func(rows []float64) (done bool, err error) // takes rows laid end to end

	steps   int64 // completed
	filled  int   // values in the current block
	stopped atomic.Bool
	_       [state.CacheLine]byte
}

// A block holds up to blockRows rows, and no more values than suit a core's cache.
const (
	blockRows   = 256
	blockValues = 4096
)

// run drives the chain to the end of its draws, or until consume is done. The rows
// made before a failure are consumed too.
func (d *driver[S]) run(ctx context.Context) (Stop, error) {
	// The flag is cheap enough to test at every step, however slow the steps are.
	defer context.AfterFunc(ctx, func() { d.stopped.Store(true) })()

	rows := min(max(blockValues/d.width, 1), blockRows, d.draws)
	block := make([]float64, rows*d.width)
	for left := d.draws; left > 0; left -= rows {
		if ctx.Err() != nil {
			return Cancelled, ctx.Err()
		}
		d.filled = 0
		stepErr := parallel.Guard(func() error { return d.fill(block[:min(rows, left)*d.width]) })
		done, err := d.consume(block[:d.filled])
		switch {
		case err != nil:
			return Failed, err
		case errors.Is(stepErr, errStopped):
			return Cancelled, ctx.Err()
		case stepErr != nil:
			return Failed, fmt.Errorf("after %d steps: %w", d.steps, stepErr)
		case done:
			return Precise, nil
		}
	}
	return Completed, nil
}

var errStopped = errors.New("stopped")

// fill steps the chain until block is full, burn-in first if it is yet to come.
func (d *driver[S]) fill(block []float64) error {
	c, wait := d.chain, uint64(d.thin)
	if d.steps == 0 {
		wait += uint64(d.burnIn)
		if tuner, ok := c.(chain.Tuner); ok {
			tuner.Tune(d.burnIn)
		}
	}
	for d.filled < len(block) {
		if d.stopped.Load() {
			return errStopped
		}
		if err := c.Step(); err != nil {
			return err
		}
		d.steps++
		if wait--; wait > 0 {
			continue
		}
		if d.single != nil {
			block[d.filled] = d.single(c.State())
		} else if err := d.record(block[d.filled:][:d.width], c.State()); err != nil {
			return err
		}
		d.filled += d.width
		wait = uint64(d.thin)
	}
	return nil
}

// warningsOf returns what c has to say of its run.
func warningsOf[S any](c chain.Chain[S]) []string {
	if w, ok := c.(chain.Warner); ok {
		return w.Warnings()
	}
	return nil
}
