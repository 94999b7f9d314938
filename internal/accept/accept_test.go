package accept_test

import (
	"math"
	"testing"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/accept"
)

func TestAgreesWithExp(t *testing.T) {
	r := chain.NewRand(1)
	for range 1_000_000 {
		u := math.Ldexp(r.Float64(), -r.IntN(50))
		logP := math.Log(u) + r.NormFloat64()*math.Pow10(-r.IntN(10)) // close calls are the hard ones
		if got, want := accept.Test(u, logP), u < math.Exp(logP); got != want && math.Abs(logP-math.Log(u)) > 1e-13 {
			t.Fatalf("Test(%v, %v) = %v", u, logP, got)
		}
	}
}

func TestEdges(t *testing.T) {
	for _, u := range []float64{0, 0x1p-53, 0.5, 1 - 0x1p-53} {
		for logP, want := range map[float64]bool{math.Inf(-1): false, math.NaN(): false, 0: true, math.Inf(1): true} {
			if accept.Test(u, logP) != want {
				t.Errorf("Test(%v, %v) = %v", u, logP, !want)
			}
		}
	}
}
