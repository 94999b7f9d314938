// Discs scatters points in the unit disc so that they keep apart.
//
// With a hard core no two are within 0.9, as if they were the centres of discs. With a soft one the
// density falls by exp(−2) for each pair that is. Either way a point is redrawn uniformly until it
// is accepted, which is an exact draw from its conditional.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/gibbs"
)

type points []complex128

func closePairs(x points) (n float64) {
	for i := range x {
		for _, other := range x[:i] {
			if cmplx.Abs(x[i]-other) < 0.9 {
				n++
			}
		}
	}
	return n
}

// mean estimates the expectation of h for n points, where each close pair costs penalty.
func mean(n int, penalty float64, h func(points) float64) (estimate.Estimate, error) {
	start := make(points, n)
	for i := range start {
		start[i] = cmplx.Rect(0.9, 2*math.Pi*float64(i)/float64(n))
	}
	c, err := gibbs.New(start, gibbs.Each(n, func(x points, i int, r *chain.Rand) error {
		accepted := func(x points) bool { return closePairs(x) <= r.ExpFloat64()/penalty }
		return gibbs.Given(accepted, 1e8, func(x points, r *chain.Rand) error {
			x[i] = cmplx.Rect(math.Sqrt(r.Float64()), 2*math.Pi*r.Float64())
			return nil
		})(x, r)
	}), chain.NewRand(1), nil)
	if err != nil {
		return estimate.Estimate{}, err
	}
	return estimate.Mean(context.Background(), c, h, &estimate.Options{Draws: 50_000})
}

func run() ([]estimate.Estimate, error) {
	hard, err1 := mean(2, math.Inf(1), func(x points) float64 { return cmplx.Abs(x[0] - x[1]) })
	two, err2 := mean(2, 2, closePairs)
	three, err3 := mean(3, 2, closePairs)
	return []estimate.Estimate{hard, two, three}, errors.Join(err1, err2, err3)
}

func main() {
	estimates, err := run()
	if err != nil {
		log.Fatal(err)
	}
	exact := []float64{1.26463, 0.12218, 0.42992}
	for i, name := range []string{"distance of two hard discs", "close pairs of two soft ones", "close pairs of three"} {
		fmt.Printf("%s: %v, exactly %v\n", name, estimates[i], exact[i])
	}
}
