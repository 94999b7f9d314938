// Overflow finds the chance, about 1e-9, that one of 20 queues holds over 70 of at most 100
// customers.
//
// Every arrangement is as likely. The chance is split into levels, and the chain at each keeps
// the first queue above its level.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/discrete"
	"github.com/mcmc/mcmc/estimate/rare"
	"github.com/mcmc/mcmc/gibbs"
)

// The last element is the room left over, so that the total is fixed.
var problem = rare.Problem[[]int]{
	Start: append(make([]int, 20), 100),
	Score: func(x []int) float64 { return float64(x[0]) },
	Build: func(level float64, start []int, r *chain.Rand) (chain.Chain[[]int], error) {
		least := int(math.Floor(max(level, -1))) + 1
		return gibbs.New(start, []gibbs.Update[[]int]{gibbs.Pairs(len(start), func(x []int, i, j int, r *chain.Rand) (err error) {
			i, j = min(i, j), max(i, j)
			total, lo := x[i]+x[j], 0
			if i == 0 {
				lo = least
			}
			x[i], err = discrete.Uniform(r, lo, total)
			x[j] = total - x[i]
			return err
		})}, r, nil)
	},
}

func main() {
	result, err := rare.Probability(context.Background(), problem, 70, chain.NewRand(1), &rare.Options{Draws: 50_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g ± %.1f%%, exactly 9.60e-10\nlevels %v\n", math.Exp(result.Log.Value), 100*result.Log.StdErr, result.Levels)
}
