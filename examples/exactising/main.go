// Exactising makes exact draws from the Ising model on a torus, by coupling from the past.
//
// A heat-bath sweep keeps the order of two lattices, so it is enough to follow the one whose spins
// are all down and the one whose spins are all up. Package potts has this coupling
// ready made; it is written out here to show how to make your own.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/mcmc/mcmc/cftp"
	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/estimate"
)

// field returns the sum of the four neighbours of site i.
func field(spins []int, side, i int) int {
	n, row := len(spins), i-i%side
	return spins[row+(i+1)%side] + spins[row+(i+side-1)%side] + spins[(i+side)%n] + spins[(i+n-side)%n]
}

func draws(side int, temperature float64, n int) ([]cftp.Result[[]int], error) {
	var up [9]float64 // the chance of +1, by field from −4 to 4
	for k := range up {
		up[k] = 1 / (1 + math.Exp(-2*float64(k-4)/temperature))
	}
	sweep := func(spins []int, r *chain.Rand) []int {
		for i := range spins {
			if spins[i] = -1; r.Float64() < up[field(spins, side, i)+4] {
				spins[i] = 1
			}
		}
		return spins
	}
	below := func(x, y []int) bool { return slices.EqualFunc(x, y, func(a, b int) bool { return a <= b }) }
	coupling, err := cftp.Monotone(slices.Repeat([]int{-1}, side*side), slices.Repeat([]int{1}, side*side), sweep, below)
	if err != nil {
		return nil, err
	}
	return cftp.Draws(context.Background(), coupling, n, chain.NewRand(1), nil)
}

// meanEnergy estimates the energy of a site on the 4×4 torus.
func meanEnergy(temperature float64, n int) (estimate.Estimate, error) {
	results, err := draws(4, temperature, n)
	if err != nil {
		return estimate.Estimate{}, err
	}
	energies := make([]float64, n)
	for k, result := range results {
		for i, spin := range result.State {
			energies[k] -= float64(spin*field(result.State, 4, i)) / 32
		}
	}
	return estimate.MeanOf(energies, nil)
}

func main() {
	const side = 16
	results, err := draws(side, 3, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("An exact draw at T = 3, from %d sweeps back:\n", results[0].Depth)
	for row := range slices.Chunk(results[0].State, side) {
		for _, spin := range row {
			fmt.Print(map[int]string{-1: "..", 1: "##"}[spin])
		}
		fmt.Println()
	}
	e, err := meanEnergy(3, 20_000)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Energy of a site on the 4×4 torus: %v, exactly -1.0171\n", e)
}
