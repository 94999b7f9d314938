package gibbs_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/gibbs"
)

// Five observations are normal with unknown mean and precision, under the prior
// ∝ 1/precision. The posterior mean of the precision is 1/s² = 0.4.
func Example() {
	data := []float64{1, 2, 3, 4, 5}
	const n, average = 5, 3
	type params struct{ mean, precision float64 }
	c, err := gibbs.New(&params{precision: 1}, []gibbs.Update[*params]{
		func(p *params, r *chain.Rand) error {
			p.mean = average + r.NormFloat64()/math.Sqrt(n*p.precision)
			return nil
		},
		func(p *params, r *chain.Rand) (err error) {
			var squares float64
			for _, y := range data {
				squares += (y - p.mean) * (y - p.mean)
			}
			p.precision, err = r.Gamma(n/2.0, squares/2)
			return err
		},
	}, chain.NewRand(1), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(estimate.Mean(context.Background(), c, func(p *params) float64 { return p.precision }, nil))
	// Output: 0.4047 ± 0.0030 <nil>
}
