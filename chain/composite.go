package chain

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/mcmc/mcmc/internal/cdf"
	"github.com/mcmc/mcmc/internal/state"
)

// A Composite is a chain that hands one state among several member chains. If
// each member leaves a target invariant then so does the whole (Tierney 1994).
//
// It starts from the state of its first member. Every member must be a
// [Restarter], and is restarted whenever the state comes to it from another, which
// usually costs one evaluation of its density. A Composite has all the optional
// abilities, and passes each to the members that have it.
type Composite[S any] struct {
	members []member[S]
	weights cdf.Table // nil in a cycle
	r       *Rand     // nil in a cycle
	holder  int       // the member that has the current state
	tuning  int       // steps until the members are frozen
	_       [state.CacheLine]byte
}

type member[S any] struct {
	Chain[S]
	Restarter[S]
	stats int // how many it reports
}

// Cycle returns a chain whose step is one step of each of the chains, in order.
func Cycle[S any](chains ...Chain[S]) (*Composite[S], error) {
	if len(chains) == 0 {
		return nil, errs.Argument("no chains were given")
	}
	c := &Composite[S]{members: make([]member[S], len(chains))}
	for i, m := range chains {
		restarter, ok := m.(Restarter[S])
		if !ok {
			return nil, errs.Argument("chains[%d] is a %T, want a chain with a Restart method", i, m)
		}
		c.members[i] = member[S]{Chain: m, Restarter: restarter}
		if reporter, ok := m.(Reporter); ok {
			c.members[i].stats = len(reporter.StatNames())
		}
	}
	return c, nil
}

// Mixture returns a chain whose step is one step of one of the chains, picked at
// random in proportion to its weight. Nil weights are equal. See [RandFrom] for
// the use of src.
func Mixture[S any](weights []float64, src rand.Source, chains ...Chain[S]) (*Composite[S], error) {
	c, err := Cycle(chains...)
	if err != nil {
		return nil, err
	}
	if c.weights, err = cdf.ForMixture(weights, len(chains)); err != nil {
		return nil, errs.Wrap(err)
	}
	c.r = RandFrom(src)
	return c, nil
}

// Step steps every member of a cycle, or one member of a mixture.
func (c *Composite[S]) Step() error {
	first, last := 0, len(c.members)-1
	if c.weights != nil {
		first = c.weights.Index(c.r.Float64())
		last = first
	}
	for i := first; i <= last; i++ {
		if i != c.holder {
			if err := c.members[i].Restart(c.State()); err != nil {
				return inMember(i, err)
			}
			c.holder = i
		}
		if err := c.members[i].Step(); err != nil {
			return inMember(i, err)
		}
	}
	if c.tuning == 1 {
		c.Tune(0)
	} else if c.tuning > 1 {
		c.tuning--
	}
	return nil
}

func inMember(i int, err error) error { return fmt.Errorf("chain: member %d: %w", i, err) }

// State returns the current state, which is borrowed.
func (c *Composite[S]) State() S { return c.members[c.holder].State() }

// Restart moves the chain to a copy of x.
func (c *Composite[S]) Restart(x S) error {
	if err := c.members[c.holder].Restart(x); err != nil {
		return inMember(c.holder, err)
	}
	return nil
}

// share returns the expected number of steps of member i in one of c's.
func (c *Composite[S]) share(i int) float64 {
	if c.weights == nil {
		return 1
	}
	return c.weights.Prob(i)
}

// Tune lets each member tune over its share of the next n steps, and freezes them
// all after the last.
func (c *Composite[S]) Tune(n int) {
	c.tuning = max(n, 0)
	for i, m := range c.members {
		if tuner, ok := m.Chain.(Tuner); ok {
			steps := float64(c.tuning) * c.share(i)
			// A member of a mixture may get fewer steps than it expects. Stopping
			// three standard deviations short lets it finish its tuning.
			steps -= 3 * math.Sqrt(steps*(1-c.share(i)))
			tuner.Tune(int(min(max(steps, 0), math.MaxInt/2)))
		}
	}
}

// Plan returns a run in which each member gets the steps that it asks for, or a
// tenth of the run if its weight is smaller than that.
func (c *Composite[S]) Plan() (burnIn, steps int) {
	for i, m := range c.members {
		b, s := PlanOf(m.Chain)
		stretch := 1 / max(c.share(i), 0.1)
		burnIn, steps = max(burnIn, int(float64(b)*stretch)), max(steps, int(float64(s)*stretch))
	}
	return burnIn, steps
}

// StatNames returns the names of the members' statistics, each followed by its
// member's index, as in "accepted[0]".
func (c *Composite[S]) StatNames() (names []string) {
	for i, m := range c.members {
		if reporter, ok := m.Chain.(Reporter); ok {
			for _, name := range reporter.StatNames() {
				names = append(names, fmt.Sprintf("%s[%d]", name, i))
			}
		}
	}
	return names
}

// Stats writes the statistics of each member's latest step to dst.
func (c *Composite[S]) Stats(dst []float64) {
	for _, m := range c.members {
		if reporter, ok := m.Chain.(Reporter); ok {
			reporter.Stats(dst[:m.stats])
			dst = dst[m.stats:]
		}
	}
}

// Warnings returns the members' warnings.
func (c *Composite[S]) Warnings() (warnings []string) {
	for i, m := range c.members {
		if warner, ok := m.Chain.(Warner); ok {
			for _, w := range warner.Warnings() {
				warnings = append(warnings, fmt.Sprintf("Member %d: %s", i, w))
			}
		}
	}
	return warnings
}

const compositeTag = "chain.Composite/1"

// MarshalBinary saves the chain and its members. It returns
// [errors.ErrUnsupported] unless every member is a [Checkpointer].
func (c *Composite[S]) MarshalBinary() ([]byte, error) {
	saved, err := c.saveMembers()
	if err != nil {
		return nil, err
	}
	return state.Marshal(compositeTag, &c.holder, &c.tuning, &c.r, &saved)
}

// UnmarshalBinary resumes from what [Composite.MarshalBinary] saved. After an
// error the chain is as it was.
func (c *Composite[S]) UnmarshalBinary(data []byte) error {
	var (
		holder, tuning int
		r              *Rand
		saved          []string
	)
	if err := state.Unmarshal(data, compositeTag, &holder, &tuning, &r, &saved); err != nil {
		return errs.Wrap(err)
	}
	if len(saved) != len(c.members) || holder < 0 || holder >= len(saved) || (r == nil) != (c.r == nil) {
		return errs.Errorf(ErrCheckpoint, "it was saved from another cycle or mixture, of %d chains", len(saved))
	}
	before, err := c.saveMembers()
	if err != nil {
		return err
	}
	if err := c.loadMembers(saved); err != nil {
		return errors.Join(err, c.loadMembers(before))
	}
	c.holder, c.tuning = holder, tuning
	if r != nil {
		*c.r = *r
	}
	return nil
}

func (c *Composite[S]) saveMembers() (saved []string, err error) {
	err = c.eachCheckpointer(func(_ int, m Checkpointer) error {
		data, err := m.MarshalBinary()
		saved = append(saved, string(data))
		return err
	})
	return saved, err
}

func (c *Composite[S]) loadMembers(saved []string) error {
	return c.eachCheckpointer(func(i int, m Checkpointer) error { return m.UnmarshalBinary([]byte(saved[i])) })
}

func (c *Composite[S]) eachCheckpointer(do func(i int, m Checkpointer) error) error {
	for i, m := range c.members {
		checkpointer, ok := m.Chain.(Checkpointer)
		if !ok {
			return inMember(i, fmt.Errorf("%w: a %T cannot be saved", errors.ErrUnsupported, m.Chain))
		}
		if err := do(i, checkpointer); err != nil {
			return inMember(i, err)
		}
	}
	return nil
}
