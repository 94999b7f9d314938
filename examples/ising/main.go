// Ising follows a 32×32 Ising torus across its critical temperature, by Wolff's method.
//
// With -png FILE it also draws the state at that temperature.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"image/png"
	"log"
	"math"
	"os"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/gibbs/potts"
)

const side = 32

var (
	critical     = 2 / math.Log(1+math.Sqrt2)
	temperatures = []float64{2, critical, 3}
	exact        = []float64{-1.745565, -1.433658, -0.817310} // energies, by Kaufman's formula (1949)
)

// measure returns the energy and the absolute magnetisation of a site, and a picture.
func measure(temperature float64) ([]estimate.Estimate, image.Image, error) {
	g, err := potts.Torus(side, side)
	if err != nil {
		return nil, nil, err
	}
	m, err := potts.Ising(g, 1/temperature, 0)
	if err != nil {
		return nil, nil, err
	}
	c, err := potts.New(m, nil, chain.NewRand(1), &potts.Options{Method: potts.Wolff})
	if err != nil {
		return nil, nil, err
	}
	estimates, err := estimate.Means(context.Background(), c, []func(potts.Spins) float64{
		func(x potts.Spins) float64 { return m.Energy(x) / (side * side) },
		func(x potts.Spins) float64 { return math.Abs(m.Magnetisation(x)) },
	}, nil)
	if err != nil {
		return nil, nil, err
	}
	picture, err := m.Image(c.State())
	return estimates, picture, err
}

var path = flag.String("png", "", "a `file` for a picture of the critical state")

func main() {
	flag.Parse()
	for i, temperature := range temperatures {
		estimates, picture, err := measure(temperature)
		if err == nil && temperature == critical && *path != "" {
			err = save(*path, picture)
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("T = %.3f: |magnetisation| %v, energy %v, exactly %.4f\n", temperature, estimates[1], estimates[0], exact[i])
	}
}

func save(path string, picture image.Image) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(png.Encode(f, picture), f.Close())
}
