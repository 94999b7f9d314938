package filter_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/sir/filter"
)

// A level takes standard normal steps from 0, and is measured with standard normal noise. After
// readings of 1 and 3, it is 2 on average.
func Example() {
	f, err := filter.New(filter.Model[float64, float64]{
		Initial:       func(*chain.Rand) float64 { return 0 },
		Transition:    func(x float64, _ int, r *chain.Rand) float64 { return x + r.NormFloat64() },
		LogLikelihood: func(y, x float64, _ int) float64 { return distuv.UnitNormal.LogProb(y - x) },
	}, chain.NewRand(1), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, y := range []float64{1, 3} {
		if err := f.Observe(y); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(f.Mean(func(x float64) float64 { return x }))
	// Output: 2.007 ± 0.015 <nil>
}
