// Wear analyses a machine that wears out and is replaced, exactly and by simulation.
//
// Each day the machine is good, fair, poor or broken. A broken one is replaced overnight.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/discrete/markov"
	"github.com/mcmc/mcmc/estimate"
)

var conditions = []string{"good", "fair", "poor", "broken"}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func main() {
	const days = 1_000_000
	ctx := context.Background()
	machine := must(markov.New(mat.NewDense(4, 4, []float64{
		0.95, 0.04, 0.01, 0,
		0, 0.9, 0.05, 0.05,
		0, 0, 0.8, 0.2,
		1, 0, 0, 0,
	})))
	law := must(machine.Stationary())
	life := must(machine.HittingTimes(ctx, []int{3}, nil))
	simulation := must(markov.NewChain(machine, 0, chain.NewRand(1)))

	fmt.Printf("%-8s %9s %9s %9s %9s %10s\n", "share", "simulated", "exact", "stderr", "exact", "days left")
	for i, name := range conditions {
		in := make([]float64, len(conditions))
		in[i] = 1
		e := must(estimate.Mean(ctx, simulation, func(state int) float64 { return in[state] }, &estimate.Options{Draws: days}))
		stdErr := math.Sqrt(must(machine.AsymptoticVariance(ctx, in, nil)) / days)
		fmt.Printf("%-8s %9.5f %9.5f %9.5f %9.5f %10.1f\n", name, e.Value, law[i], e.StdErr, stdErr, life[i])
	}
	fmt.Printf("The start is forgotten, to within 1%%, after %d days.\n", must(machine.MixingTime(ctx, 0.01)))
}
