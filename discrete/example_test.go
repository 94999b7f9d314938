package discrete_test

import (
	"fmt"
	"log"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/discrete"
)

// Both weights would underflow to 0. Their probabilities are 0.731 and 0.269.
func ExampleDrawLog() {
	r := chain.NewRand(1)
	var counts [2]int
	for range 1000 {
		i, err := discrete.DrawLog([]float64{-1000, -1001}, r)
		if err != nil {
			log.Fatal(err)
		}
		counts[i]++
	}
	fmt.Println(counts)
	// Output: [733 267]
}
