// Knapsack packs the most useful load that a bag will hold, by annealing.
//
// The move adds or removes one item and prices that alone. The exact optimum comes from dynamic
// programming.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/mcmc/mcmc/anneal"
	"github.com/mcmc/mcmc/chain"
)

var (
	weights   = []int{5, 12, 15, 17, 9, 32, 17, 18, 39, 12, 11, 25, 5, 6, 28, 33, 6, 37, 5, 10}
	utilities = []int{15, 19, 30, 21, 21, 48, 27, 30, 61, 14, 16, 39, 11, 28, 34, 37, 28, 60, 27, 28}
)

const capacity = 150

type load struct {
	packed []bool
	weight int
}

func utility(x *load) (sum float64) {
	for i, packed := range x.packed {
		if packed {
			sum += float64(utilities[i])
		}
	}
	return sum
}

// repack remembers the item last tried, and whether it goes in (1) or out (−1).
type repack struct{ item, way int }

func (m *repack) Try(x *load, r *chain.Rand) (change, logHastings float64) {
	if m.item, m.way = r.IntN(len(x.packed)), 1; x.packed[m.item] {
		m.way = -1
	}
	if x.weight+m.way*weights[m.item] > capacity {
		return math.Inf(1), 0
	}
	return float64(m.way * utilities[m.item]), 0
}

func (m *repack) Apply(x *load) *load {
	x.packed[m.item], x.weight = m.way > 0, x.weight+m.way*weights[m.item]
	return x
}

func pack(r *chain.Rand) (anneal.Result[*load], error) {
	c, err := anneal.NewInPlace(utility, &repack{}, &load{packed: make([]bool, len(weights))}, r, &anneal.Options{Maximise: true})
	if err != nil {
		return anneal.Result[*load]{}, err
	}
	return c.Run(context.Background())
}

func optimum() int {
	var best [capacity + 1]int // for each weight
	for i, w := range weights {
		for room := capacity; room >= w; room-- {
			best[room] = max(best[room], best[room-w]+utilities[i])
		}
	}
	return best[capacity]
}

func main() {
	result, err := pack(chain.NewRand(1))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("utility %v at a weight of %d; the optimum is %d\n", result.Cost, result.Best.weight, optimum())
}
