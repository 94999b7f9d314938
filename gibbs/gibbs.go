// Package gibbs provides the Gibbs sampler (Geman and Geman 1984).
//
// Write the state as a slice or a pointer to a struct, and for each part of it an
// [Update] that redraws that part from its distribution given all the rest. No step
// is ever rejected and there is nothing to tune. The price is that a wrong
// conditional gives a wrong answer without complaint, so check yours with
// chaintest.Geweke.
//
// Parameters that are strongly correlated move slowly when updated in turn. Draw
// them together in one Update if you can.
package gibbs

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/fault"
	"github.com/mcmc/mcmc/internal/state"
)

const errs = fault.In("gibbs")

// An Update redraws part of x in place, from its conditional distribution given the
// rest. Any other change that leaves the target invariant will do as well. It takes
// all its randomness from r, and does not keep x.
type Update[S any] func(x S, r *chain.Rand) error

// A Scan is the order in which a sweep makes its updates.
type Scan int

const (
	// Systematic makes each update once, in the order given.
	Systematic Scan = iota

	// Random makes as many updates as there are, each picked uniformly and
	// independently. Unlike a systematic scan, it gives a reversible chain.
	Random
)

// Options are the settings of a chain. A nil *Options, or a zero field, means the
// default.
type Options struct {
	// Scan is the order of the updates. The default is [Systematic].
	Scan Scan
}

// A Chain is a Gibbs sampler whose step is one sweep. It is a [chain.Restarter] and
// a [chain.Checkpointer]. A step allocates only if an update does.
type Chain[S any] struct {
	x       S
	states  state.Holder[S]
	updates []Update[S]
	scan    Scan
	r       *chain.Rand
}

// New returns a chain that applies updates to its own copy of start. S must be a
// slice, pointer or map type, since changes to any other would be lost. See
// [chain.RandFrom] for the use of src.
func New[S any](start S, updates []Update[S], src rand.Source, o *Options) (*Chain[S], error) {
	c := &Chain[S]{updates: slices.Clone(updates)}
	if o != nil {
		c.scan = o.Scan
	}
	if c.scan != Systematic && c.scan != Random {
		return nil, errs.Argument("Options.Scan = %d, want Systematic or Random", c.scan)
	}
	if k := reflect.ValueOf(start).Kind(); k != reflect.Slice && k != reflect.Pointer && k != reflect.Map {
		return nil, errs.Argument("start is a %T, which an update cannot change in place; use a pointer to it", start)
	}
	if len(updates) == 0 {
		return nil, errs.Argument("updates is empty")
	}
	if i := slices.IndexFunc(updates, func(u Update[S]) bool { return u == nil }); i >= 0 {
		return nil, errs.Argument("updates[%d] is nil", i)
	}
	var err error
	if c.states, err = state.NewHolder[S](); err != nil {
		return nil, errs.Wrap(err)
	}
	if err := c.Restart(start); err != nil {
		return nil, err
	}
	c.r = chain.RandFrom(src)
	return c, nil
}

// Step makes one sweep. If an update fails, the sweep ends there and the error says
// which it was.
func (c *Chain[S]) Step() error {
	for i := range c.updates {
		if c.scan == Random {
			i = c.r.IntN(len(c.updates))
		}
		if err := c.updates[i](c.x, c.r); err != nil {
			return fmt.Errorf("gibbs: update %d: %w", i, err)
		}
	}
	return nil
}

// State returns the current state, which is borrowed.
func (c *Chain[S]) State() S { return c.x }

// Restart moves the chain to a copy of x.
func (c *Chain[S]) Restart(x S) error { return errs.Wrap(c.states.Start(&c.x, x, nil)) }

const checkpointTag = "gibbs.Chain/1"

// MarshalBinary saves the chain, as [chain.Checkpointer] describes.
func (c *Chain[S]) MarshalBinary() ([]byte, error) {
	data, err := state.Marshal(checkpointTag, &c.x, c.r)
	return data, errs.Wrap(err)
}

// UnmarshalBinary resumes from what [Chain.MarshalBinary] saved. After an error the
// chain is as it was.
func (c *Chain[S]) UnmarshalBinary(data []byte) error {
	var (
		x S
		r chain.Rand
	)
	if err := state.Unmarshal(data, checkpointTag, &x, &r); err != nil {
		return errs.Wrap(err)
	}
	c.x, *c.r = c.states.Keep(x), r
	return nil
}
