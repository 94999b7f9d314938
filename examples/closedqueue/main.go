// Closedqueue finds the mean lengths of three queues among which 50 customers circulate.
//
// The lengths x have the law ∝ ∏ ρᵢ^xᵢ, with a fixed sum. So two queues at a time share out their
// customers, and the busier one's shortfall from having them all is a truncated geometric draw.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/gibbs"
	"github.com/mcmc/mcmc/gibbs/truncated"
)

var load = []float64{1. / 2, 10. / 21, 4. / 7}

func share(x []int, i, j int, r *chain.Rand) error {
	if load[i] > load[j] {
		i, j = j, i
	}
	total := x[i] + x[j]
	trials, err := truncated.Geometric(r, 1-load[i]/load[j], 1, total+1)
	x[i], x[j] = trials-1, total-trials+1
	return err
}

func run() ([]estimate.Estimate, error) {
	c, err := gibbs.New([]int{50, 0, 0}, []gibbs.Update[[]int]{gibbs.Pairs(len(load), share)}, chain.NewRand(1), nil)
	if err != nil {
		return nil, err
	}
	var lengths []func([]int) float64
	for i := range load {
		lengths = append(lengths, func(x []int) float64 { return float64(x[i]) })
	}
	return estimate.Means(context.Background(), c, lengths, &estimate.Options{Draws: 100_000})
}

func main() {
	estimates, err := run()
	if err != nil {
		log.Fatal(err)
	}
	exact := []float64{6.8735, 4.9584, 38.168}
	for i, name := range []string{"queue 1", "queue 2", "queue 3"} {
		fmt.Printf("%s: %v, exactly %v\n", name, estimates[i], exact[i])
	}
}
