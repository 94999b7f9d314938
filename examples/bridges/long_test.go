//go:build long

package main

import (
	"math"
	"testing"

	"github.com/mcmc/mcmc/chain"
)

// The fits are random too, so the comparison is over many of them.
func TestLongScreeningHasTheLeastError(t *testing.T) {
	const seeds = 30
	var errs [3]float64
	for seed := range uint64(seeds) {
		estimates, _, err := compare(chain.NewRand(seed), 50_000)
		if err != nil {
			t.Fatal(err)
		}
		for i, e := range estimates {
			errs[i] = math.Hypot(errs[i], 100*e.StdErr/e.Value/math.Sqrt(seeds))
		}
	}
	if t.Logf("relative errors of crude sampling, cross-entropy and screening: %.2f%%", errs); errs[2] > min(errs[0], errs[1]) {
		t.Fail()
	}
}
