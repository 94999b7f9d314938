package hitrun_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/mh/hitrun"
)

// A stick is broken in three at random. The longest piece averages 11/18 = 0.611 of it.
func Example() {
	pieces, err := hitrun.Polytope(
		hitrun.Constraints{A: mat.NewDiagDense(3, []float64{-1, -1, -1}), B: []float64{0, 0, 0}},
		hitrun.Constraints{A: mat.NewDense(1, 3, []float64{1, 1, 1}), B: []float64{1}})
	if err != nil {
		log.Fatal(err)
	}
	c, err := hitrun.New(pieces, nil, nil, chain.NewRand(1), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(estimate.Mean(context.Background(), c, slices.Max[[]float64], nil))
	// Output: 0.6109 ± 0.0021 <nil>
}
