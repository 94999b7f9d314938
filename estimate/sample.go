package estimate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/parallel"
)

// defaultKept is about how many draws of each chain a default run keeps.
const defaultKept = 10_000

// Sample runs several chains in parallel and keeps what rec records of their states.
//
// It first calls newChain for i = 0, 1, … in turn, each with an independent generator r
// that the chain must use for all its randomness. The draws then depend on
// [Options.Seed] alone, and not on the number of workers or processors. Give the chains
// different starts if you can, for instance drawn with r: the summary can then tell when
// they have not found the same distribution.
//
// The chains call their targets at the same time, so scratch space belongs inside
// newChain. The draws take 8 bytes for each column and statistic.
//
// If ctx ends, or one chain fails or panics, every chain stops, and Sample returns the
// draws so far with the error, which names the chain. The Fit is nil only if no chain
// took a step.
func Sample[S any](
	ctx context.Context,
	newChain func(i int, r *chain.Rand) (chain.Chain[S], error),
	rec Recorder[S],
	o *Options,
) (*Fit, error) {
	opts, err := o.resolve()
	switch {
	case err != nil:
		return nil, err
	case newChain == nil:
		return nil, errs.Argument("newChain is nil")
	case rec.record == nil:
		return nil, errs.Argument("the Recorder has no function; get one from Columns, Column or ColumnsOf")
	case opts.wantsPrecision():
		return nil, opts.refusePrecision()
	}

	s := sampling[S]{rec: rec, seen: map[uintptr]int{}}
	seeds := chain.NewRand(opts.Seed)
	for i := range opts.Chains {
		if err := parallel.Guard(func() error { return s.enlist(newChain(i, seeds.Split())) }); err != nil {
			return nil, fmt.Errorf("estimate: chain %d: %w", i, err)
		}
	}
	if opts.Draws == 0 && opts.Thin == 0 {
		// An odd stride does not fall into step with a chain of period 2.
		opts.Thin = (max(s.steps/max(defaultKept/max(s.walkers, 1), 1000), 1) - 1) | 1
	}
	return s.run(ctx, opts.lengths(s.burnIn, s.steps), cmp.Or(opts.Workers, opts.Chains))
}

// A sampling is a call of Sample in progress.
type sampling[S any] struct {
	rec            Recorder[S]
	chains         []chain.Chain[S]
	seen           map[uintptr]int // the chains and their generators, with their indices
	columns, stats []string
	walkers        int // in each chain, if they are ensembles
	burnIn, steps  int // the longest that any chain plans
}

// enlist adds a chain, after checking that it can run beside the others.
func (s *sampling[S]) enlist(c chain.Chain[S], err error) error {
	if err != nil {
		return err
	}
	if c == nil {
		return fmt.Errorf("%w: newChain returned nil", chain.ErrArgument)
	}
	if err := s.claim(reflect.ValueOf(c)); err != nil {
		return err
	}
	var stats []string
	if reporter, ok := c.(chain.Reporter); ok {
		stats = reporter.StatNames()
	}
	if s.rec.walkers != nil {
		n := s.rec.walkers(c.State())
		if s.walkers = cmp.Or(s.walkers, n); n != s.walkers || n == 0 {
			return fmt.Errorf("%w: it has %d walkers, want as many as the others and at least 1", chain.ErrArgument, n)
		}
	}
	if len(s.chains) == 0 {
		s.columns, s.stats = s.rec.names(c.State()), stats
		if err := checkNames(s.columns); err != nil {
			return err
		}
	} else if !slices.Equal(stats, s.stats) {
		s.stats = nil // samplers of different kinds have no statistics in common
	}
	burnIn, steps := chain.PlanOf(c)
	s.chains, s.burnIn, s.steps = append(s.chains, c), max(s.burnIn, burnIn), max(s.steps, steps)
	// A recorder that does not fit the state should not have to wait for burn-in.
	return s.rec.record(make([]float64, len(s.columns)*max(s.walkers, 1)), c.State())
}

// claim refuses a chain that is an earlier one, or has an earlier one's generator as a field.
func (s *sampling[S]) claim(c reflect.Value) error {
	if c.Kind() != reflect.Pointer || c.Type().Elem().Size() == 0 {
		return nil
	}
	if other, ok := s.seen[c.Pointer()]; ok {
		return fmt.Errorf("%w: newChain returned chain %d again, want a new one at each call", chain.ErrArgument, other)
	}
	s.seen[c.Pointer()] = len(s.chains)
	if c.Elem().Kind() != reflect.Struct {
		return nil
	}
	for _, field := range c.Elem().Fields() {
		if field.Type() != reflect.TypeFor[*chain.Rand]() || field.IsNil() {
			continue
		}
		if other, ok := s.seen[field.Pointer()]; ok && other != len(s.chains) {
			return fmt.Errorf(
				"%w: it shares its generator with chain %d; build it with the one that newChain is given",
				chain.ErrArgument,
				other,
			)
		}
		s.seen[field.Pointer()] = len(s.chains)
	}
	return nil
}

func (s *sampling[S]) run(ctx context.Context, l lengths, workers int) (*Fit, error) {
	n := len(s.chains)
	fit := &Fit{
		Columns: newSeries(s.columns, n, s.walkers),
		Stats:   newSeries(s.stats, n, 0),
		BurnIn:  l.burnIn,
		Thin:    l.thin,
		Stop:    Completed,
	}
	err := parallel.Try(ctx, "chain", n, workers, func(ctx context.Context, i int) error {
		_, err := s.driver(i, l, fit).run(ctx)
		return err
	})
	for i, c := range s.chains {
		for _, w := range warningsOf(c) {
			fit.Warnings = append(fit.Warnings, fmt.Sprintf("Chain %d: %s", i, w))
		}
	}
	if err != nil {
		if fit.Stop = Failed; errors.Is(err, ctx.Err()) {
			fit.Stop = Cancelled
		}
	}
	return fit, errs.Wrap(err)
}

// driver returns the driver that runs chain i and appends its draws to fit.
func (s *sampling[S]) driver(i int, l lengths, fit *Fit) *driver[S] {
	columns := len(fit.Columns) * max(s.walkers, 1)
	d := &driver[S]{lengths: l, chain: s.chains[i], width: columns + len(fit.Stats), record: s.rec.record}
	if reporter, ok := d.chain.(chain.Reporter); ok && len(fit.Stats) > 0 {
		d.record = func(row []float64, x S) error {
			reporter.Stats(row[columns:])
			return s.rec.record(row[:columns:columns], x)
		}
	}
	// gather appends to each series its values from the part lo:hi of the rows.
	gather := func(all []Series, rows []float64, lo, hi int) {
		for j, series := range all {
			each := max(series.Walkers, 1)
			draws := reserve(series.Chains[i], len(rows)/d.width*each, min(l.draws, math.MaxInt/each)*each, d.width/each)
			for row := 0; row < len(rows); row += d.width {
				for k := lo + j; k < hi; k += len(all) {
					draws = append(draws, rows[row+k])
				}
			}
			series.Chains[i] = draws
		}
	}
	d.consume = func(rows []float64) (bool, error) {
		gather(fit.Columns, rows, 0, columns)
		gather(fit.Stats, rows, columns, d.width)
		return false, nil
	}
	return d
}

// reserve makes room for more draws in one of a chain's width series. It takes up to
// 32 MB a chain at once and doubles from there, so that a run of enormous length, which
// its context is meant to end, does not claim all its memory at the start.
func reserve(draws []float64, more, most, width int) []float64 {
	if len(draws)+more <= cap(draws) {
		return draws
	}
	size := min(max(2*len(draws), len(draws)+more, (4<<20)/width), most)
	return append(make([]float64, 0, size), draws...)
}
