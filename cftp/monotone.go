package cftp

import (
	"errors"
	"fmt"

	"github.com/mcmc/mcmc/chain"
)

// ErrNotMonotone means that an update was seen to break the order that [Monotone] relies on.
var ErrNotMonotone = errors.New("the update is not monotone")

// Monotone returns the coupling of a chain whose states have a partial order, in which below(x,
// y) reports x ≤ y and every state lies between bottom and top. The update must keep that order
// when it is given the same randomness, so that once those two have met, all have.
//
// The update may change x in place and return it. Otherwise it is as for [FromMap]; the
// simplest way to keep two copies in step is to draw the same amount for every x. A broken
// order biases the draws. They check for one where they can, and then the error matches
// [ErrNotMonotone].
func Monotone[S any](bottom, top S, update func(x S, r *chain.Rand) S, below func(x, y S) bool) (*Coupling[S], error) {
	if update == nil || below == nil {
		return nil, errs.Argument("Monotone needs update and below, and got nil")
	}
	copyState, err := chain.Copier[S]()
	if err != nil {
		return nil, errs.Wrap(err)
	}
	var none S
	if bottom, top = copyState(none, bottom), copyState(none, top); !below(bottom, top) || !below(top, top) {
		return nil, errs.Argument("below(bottom, top) and below(top, top) must be true")
	}
	return &Coupling[S]{func() attempt[S] {
		floor, ceiling, deepest := bottom, top, 0 // where the deepest attempt so far ended
		return func(p *past) (S, bool, error) {
			depth, lo, hi, merged := p.left, copyState(none, bottom), copyState(none, top), false
			for p.next() {
				if lo = update(lo, p.rand()); merged {
					continue
				}
				hi = update(hi, p.rand())
				// A comparison may cost far more than a step, so it is made only now and then.
				if taken := depth - p.left; taken&(taken-1) == 0 || p.left&(p.left-1) == 0 {
					if !below(lo, hi) {
						return none, false, fmt.Errorf("%w: the copies from bottom and top crossed", ErrNotMonotone)
					}
					merged = below(hi, lo)
				}
			}
			if merged {
				hi = lo
			}
			if depth > deepest && p.err == nil {
				if !below(floor, lo) || !below(hi, ceiling) {
					return none, false, fmt.Errorf("%w: an earlier start ended outside the ends of a later one", ErrNotMonotone)
				}
				floor, ceiling, deepest = copyState(none, lo), copyState(none, hi), depth
			}
			return copyState(none, lo), merged, nil
		}
	}}, nil
}
