package truncated_test

import (
	"fmt"
	"log"
	"math"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/gibbs/truncated"
)

// A standard normal is past 40 with a probability of 1e-350. When it is, it averages 40.025.
func ExampleNormal() {
	r := chain.NewRand(1)
	var sum float64
	for range 10_000 {
		x, err := truncated.Normal(r, 0, 1, 40, math.Inf(1))
		if err != nil {
			log.Fatal(err)
		}
		sum += x
	}
	fmt.Printf("%.3f\n", sum/10_000)
	// Output: 40.025
}
