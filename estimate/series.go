package estimate

import (
	"math"

	"github.com/mcmc/mcmc/estimate/diag"
	"github.com/mcmc/mcmc/internal/stats"
)

// MeanOf returns the average of values, taken in order from one chain, with its error
// by [Options.Method]. It treats each value as a step: by default it uses them all,
// but BurnIn, Thin and Draws select among them as they would in a run.
func MeanOf(values []float64, o *Options) (Estimate, error) {
	opts, err := o.resolve()
	if err != nil {
		return Estimate{}, err
	}
	if values, err = opts.selectFrom(values); err != nil {
		return Estimate{}, err
	}
	b := newBatcher(opts.BatchSize)
	b.add(values, 1)
	e := b.estimate(opts.Level)
	e.Stop = Completed
	if e.StdErr > 0 { // or there is nothing for another method to improve on
		switch opts.Method {
		case OverlappingBatchMeans:
			e.setError(overlappingError(values, e))
		case AutocovarianceSum:
			// The sum runs over about 2.5τ lags each way, and a window of L lags has n/L
			// degrees of freedom.
			ess := diag.MeanESS([][]float64{values})
			e.setError(e.SD/math.Sqrt(ess), max(ess/5, 1))
			e.BatchSize = 0
		}
	}
	e.review(&opts)
	return e, nil
}

// selectFrom returns the values that a run with these options would keep.
func (o *Options) selectFrom(values []float64) ([]float64, error) {
	if err := o.refusePrecision(); err != nil {
		return nil, err
	}
	if o.Method == AutocovarianceSum && o.BatchSize > 0 {
		return nil, errs.Argument("Options.BatchSize = %d, but AutocovarianceSum uses no batches", o.BatchSize)
	}
	burnIn, thin := max(o.BurnIn, 0), max(o.Thin, 1)
	draws := max(len(values)-burnIn, 0) / thin
	if draws < max(o.Draws, 1) {
		return nil, errs.Argument("%d values leave %d draws after a burn-in of %d and thinning by %d, want at least %d",
			len(values), draws, burnIn, thin, max(o.Draws, 1))
	}
	if o.Draws > 0 {
		draws = o.Draws
	}
	kept := values[burnIn:][:draws]
	if thin > 1 {
		kept = make([]float64, draws)
		for i := range kept {
			kept[i] = values[burnIn+(i+1)*thin-1]
		}
	}
	if i := stats.FirstNonFinite(kept); i >= 0 {
		return nil, errs.Errorf(ErrNotFinite, "values[%d] = %v", burnIn+(i+1)*thin-1, kept[i])
	}
	return kept, o.refuseShortRun(draws)
}

// overlappingError returns the standard error √(b·Σ(Yⱼ − Ȳ)² / ((n−b)(n−b+1))) over the
// means Yⱼ of all n−b+1 batches of e's size b, and its degrees of freedom.
func overlappingError(values []float64, e Estimate) (stdErr, df float64) {
	var window, squares float64 // in standard deviations about the mean
	for i, v := range values {
		window += (v - e.Value) / e.SD
		if i >= e.BatchSize {
			window -= (values[i-e.BatchSize] - e.Value) / e.SD
		}
		if i >= e.BatchSize-1 {
			squares += window * window
		}
	}
	n, b := float64(len(values)), float64(e.BatchSize)
	// The gain of 3/2 holds for long batches, and there is none for batches of one.
	return e.SD * math.Sqrt(squares/(b*(n-b)*(n-b+1))), (n/b - 1) * 3 / (2 + 1/(b*b))
}

// SuggestBurnIn returns how many of the first values of a chain to discard. It is the
// MSER-5 rule (White, Cobb and Spratt 2000): average the values in fives, and cut where
// the rest have the least variance for their number.
//
// The rule finds a start far from equilibrium, but cannot prove that the chain has
// converged. If the best cut is half the series or more, it has not settled, and the
// error matches [ErrTooShort], as it does for fewer than 50 values or constant ones.
func SuggestBurnIn(values []float64) (int, error) {
	const size, least = 5, 50
	if i := stats.FirstNonFinite(values); i >= 0 {
		return 0, errs.Errorf(ErrNotFinite, "values[%d] = %v", i, values[i])
	}
	if len(values) < least {
		return 0, errs.Errorf(ErrTooShort, "it has %d values, want at least %d", len(values), least)
	}
	count := len(values) / size
	_, unit := stats.MeanSD(values[count/2*size : count*size])
	if unit == 0 {
		return 0, errs.Errorf(ErrTooShort, "its last half is constant, so the chain may be stuck")
	}
	var rest moments // of the averages from cut on
	best, lowest := 0, math.Inf(1)
	for cut := count - 1; cut >= 0; cut-- {
		mean, _ := stats.MeanSD(values[cut*size:][:size])
		rest.add(mean / unit)
		// Cuts near the end leave too few averages for their variance to mean anything.
		if score := rest.squares / float64(rest.n) / float64(rest.n); rest.n >= max(size, count/20) && score <= lowest {
			best, lowest = cut, score
		}
	}
	if best >= count/2 {
		return 0, errs.Errorf(ErrTooShort, "it is still drifting half-way through its %d values; run the chain longer", len(values))
	}
	return best * size, nil
}
