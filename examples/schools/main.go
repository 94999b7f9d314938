// Schools fits the effects of coaching in eight schools, by NUTS.
//
// Each school's effect is normal about mu with the spread tau, and is measured with a known
// error. The data are from D. B. Rubin (1981), "Estimation in parallel randomized experiments",
// Journal of Educational Statistics 6, 377-401. The effects are written as mu + tau·z, since
// the sampler would diverge in the narrow neck that they make with a small tau.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/chain/transform"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/mh/nuts"
)

var (
	effects = []float64{28, 8, -3, 7, -1, 1, 18, 12}
	stdErrs = []float64{15, 10, 16, 11, 9, 11, 10, 18}
)

// logPosterior has the priors N(0, 5²) for mu and half-Cauchy(5) for tau.
func logPosterior(x, grad []float64) float64 {
	mu, tau := x[0], x[1]
	sum := -mu*mu/50 - math.Log(25+tau*tau)
	grad[0], grad[1] = -mu/25, -2*tau/(25+tau*tau)
	for j, z := range x[2:] {
		miss := effects[j] - mu - tau*z
		pull := miss / (stdErrs[j] * stdErrs[j])
		sum -= (z*z + miss*pull) / 2
		grad[0], grad[1], grad[2+j] = grad[0]+pull, grad[1]+z*pull, tau*pull-z
	}
	return sum
}

func run() (*estimate.Fit, error) {
	space, err := transform.New(transform.Real("mu"), transform.Lower("tau", 0), transform.Real("z").Vector(len(effects)))
	if err != nil {
		return nil, err
	}
	target := space.Differentiable(logPosterior)
	return estimate.Sample(context.Background(), func(_ int, r *chain.Rand) (chain.Chain[[]float64], error) {
		start, err := space.Start(target, r)
		if err != nil {
			return nil, err
		}
		return nuts.New(target, start, r, &nuts.Options{Acceptance: 0.95})
	}, estimate.ColumnsOf(space.Constrain, space.Names()...), &estimate.Options{Seed: 1})
}

// exact returns the posterior means of mu and tau. Given tau the model is normal, which leaves
// one integral, here over the prior's quantiles.
func exact() (mu, tau float64) {
	var total float64
	for k := range 10_000 {
		t := 5 * math.Tan((float64(k)+0.5)/10_000*math.Pi/2)
		precision, pull, logLikelihood := 1./25, 0.0, 0.0
		for j, y := range effects {
			v := stdErrs[j]*stdErrs[j] + t*t
			precision, pull, logLikelihood = precision+1/v, pull+y/v, logLikelihood-(math.Log(v)+y*y/v)/2
		}
		w := math.Exp(logLikelihood+pull*pull/precision/2) / math.Sqrt(precision)
		total, mu, tau = total+w, mu+w*pull/precision, tau+w*t
	}
	return mu / total, tau / total
}

func main() {
	fit, err := run()
	if err != nil {
		log.Fatal(err)
	}
	mu, tau := exact()
	fmt.Printf("The exact means are %.2f for mu and %.2f for tau.\n\n%v\n", mu, tau, fit.Summary())
}
