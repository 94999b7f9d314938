//go:build long

package posteriors_test

import (
	"testing"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/internal/check"
	"github.com/mcmc/mcmc/mh"
	"github.com/mcmc/mcmc/mh/ensemble"
)

func TestLongAdaptiveWalk(t *testing.T) {
	each(t, func(p posterior) (*estimate.Fit, error) {
		return estimate.Sample(t.Context(), func(_ int, r *chain.Rand) (chain.Chain[[]float64], error) {
			return mh.NewAdaptive(p.target, p.start(r), r, nil)
		}, p.columns, &estimate.Options{Seed: 1})
	})
}

func TestLongEnsemble(t *testing.T) {
	each(t, func(p posterior) (*estimate.Fit, error) {
		return estimate.Sample(t.Context(), func(_ int, r *chain.Rand) (chain.Chain[[][]float64], error) {
			return ensemble.New(p.target, check.Must(ensemble.Scatter(p.target, p.start(r), 4*p.space.Dim(), r)), r, nil)
		}, estimate.Walkers(p.columns), &estimate.Options{Seed: 1})
	})
}
