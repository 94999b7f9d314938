// Exprand drives a sampler with a source from golang.org/x/exp/rand, and takes a gonum
// distribution as its target. Neither needs an adapter.
package main

import (
	"context"
	"fmt"
	"log"

	"golang.org/x/exp/rand" //nolint:staticcheck // the point of the example
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/mh"
)

func main() {
	target := distuv.Weibull{K: 1.5, Lambda: 2}
	c, err := mh.New(target, mh.ScalarWalk(3), 1, rand.NewSource(1), nil)
	if err != nil {
		log.Fatal(err)
	}
	e, err := estimate.Mean(context.Background(), c, func(x float64) float64 { return x }, &estimate.Options{Draws: 100_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %v, exactly %.4f\n", e, target.Mean())
}
