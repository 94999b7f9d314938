package markov_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/discrete/markov"
	"github.com/mcmc/mcmc/estimate"
)

// A dry day (0) is followed by a wet one (1) a tenth of the time, and a wet day by a dry one half
// of the time.
func Example() {
	weather, err := markov.New(mat.NewDense(2, 2, []float64{0.9, 0.1, 0.5, 0.5}))
	if err != nil {
		log.Fatal(err)
	}
	law, err := weather.Stationary()
	if err != nil {
		log.Fatal(err)
	}
	waits, err := weather.HittingTimes(context.Background(), []int{1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("shares %.3f; %.0f days until rain\n", law, waits[0])
	// Output: shares [0.833 0.167]; 10 days until rain
}

// A machine fails at rate 1 and is mended at rate 9, so it is down a tenth of the time.
func ExampleProcess() {
	machine, err := markov.NewSparseRates(2, []markov.Entry{{From: 0, To: 1, Value: 1}, {From: 1, To: 0, Value: 9}})
	if err != nil {
		log.Fatal(err)
	}
	p, err := markov.NewProcess(machine, 0, 1, chain.NewRand(1))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(estimate.Mean(context.Background(), p, func(path markov.Path) float64 {
		return path.Average(func(state int) float64 { return float64(state) })
	}, nil))
	// Output: 0.1004 ± 0.0014 <nil>
}
