package tsp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/mcmc/mcmc/anneal/tsp"
	"github.com/mcmc/mcmc/chain"
)

// The shortest path from one corner of a 4 by 3 field to its other corners and its centre.
func Example() {
	field, err := tsp.FromPoints([][2]float64{{0, 0}, {4, 3}, {4, 0}, {0, 3}, {2, 1.5}})
	if err != nil {
		log.Fatal(err)
	}
	path, err := field.PathFrom(0)
	if err != nil {
		log.Fatal(err)
	}
	best, err := tsp.Solve(context.Background(), path, chain.NewRand(1), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Order[:3], best.Length)
	// Output: [0 3 4] 11
}
