package markov

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Law is the stationary law of a closed class.
type Law struct {
	// Probs has the probability of each of the States, which are in increasing order.
	States []int
	Probs  []float64

	// Residual is Σ|flow into a state − flow out of it|, as a share of all the flow between
	// states. In discrete time it is at least ‖πP − π‖₁.
	Residual float64
}

// Stationary returns the law π that a step leaves unchanged. It is 0 on transient states. If
// there are several closed classes then it is not unique, and the error matches [ErrReducible].
// StationaryLaws covers that case, can be cancelled, and reports a residual.
func (g *graph) Stationary() ([]float64, error) { return g.stationary(context.Background(), nil) }

func (g *graph) stationary(ctx context.Context, o *Options) ([]float64, error) {
	if _, err := g.onlyClosedClass(); err != nil {
		return nil, err
	}
	return g.withinClasses(ctx, o)
}

// withinClasses returns the probability of each state under the law of its own class.
func (g *graph) withinClasses(ctx context.Context, o *Options) ([]float64, error) {
	laws, err := g.StationaryLaws(ctx, o)
	if err != nil {
		return nil, err
	}
	probs := make([]float64, g.len())
	for _, law := range laws {
		for k, i := range law.States {
			probs[i] = law.Probs[k]
		}
	}
	return probs, nil
}

// StationaryLaws returns the law of each closed class, in order of their first states. Every
// stationary law is a mixture of them. If an iteration is cancelled or reaches its cap, the
// last law returned with the error is as far as it got.
func (g *graph) StationaryLaws(ctx context.Context, o *Options) (laws []Law, err error) {
	opts, err := o.resolve(g)
	if err != nil {
		return nil, err
	}
	into := make([]int, g.len())
	g.each(func(_, j int, _ float64) { into[j]++ })
	for _, class := range g.classes().closed {
		// A state that many others link to would widen the band, unless it is the anchor.
		hub := slices.MaxFunc(class.States, func(i, j int) int { return into[i] + len(g.row(i)) - into[j] - len(g.row(j)) })
		s, err := newSystem(ctx, g, class.States, hub, opts)
		if err != nil {
			return laws, err
		}
		probs, err := s.stationary(ctx)
		if laws = append(laws, Law{slices.Clone(class.States), probs, s.residual(probs)}); err != nil {
			return laws, err
		}
	}
	return laws, nil
}

func (s *system) residual(probs []float64) float64 {
	excess := floats.MulTo(make([]float64, len(probs)), probs, s.out)
	total := floats.Sum(excess)
	s.a.each(func(i, j int, value float64) { excess[j] -= probs[i] * value })
	return floats.Norm(excess, 1) / max(total, math.SmallestNonzeroFloat64)
}

// Reversible reports whether the chain in equilibrium has detailed balance: the flow from each
// state to each other equals the flow back, to within a share of 1e-9. It checks the ratios
// round cycles (Kolmogorov's criterion), so it needs no stationary law.
func (g *graph) Reversible() bool {
	logMass := make([]float64, g.len())
	return !slices.ContainsFunc(g.classes().closed, func(c Class) bool { return !g.balances(c, logMass) })
}

// balances reports whether the links within a class balance some masses. It writes their logs over
// the zeros in logMass.
func (g *graph) balances(c Class, logMass []float64) bool {
	of, seen := g.classes().of, map[int]bool{c.States[0]: true}
	for queue := []int{c.States[0]}; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		for _, l := range g.row(i) {
			if l.to == i || of[l.to] != of[i] {
				continue
			}
			balanced := logMass[i] + math.Log(l.value) - math.Log(g.at(l.to, i))
			if !seen[l.to] {
				logMass[l.to], seen[l.to], queue = balanced, true, append(queue, l.to)
			}
			if !(math.Abs(balanced-logMass[l.to]) <= 1e-9+1e-14*math.Abs(logMass[i])) {
				return false
			}
		}
	}
	return true
}

// Imbalance returns how far the chain is from detailed balance with a weight for each state: the
// largest difference between a flow and the flow back, as a share of the greater. Balance
// makes the weights stationary.
func (g *graph) Imbalance(weights []float64) (worst float64, err error) {
	law, err := g.normalise("weights", weights)
	if err != nil {
		return 0, err
	}
	g.each(func(i, j int, value float64) {
		if there, back := law[i]*value, law[j]*g.at(j, i); there > back {
			worst = max(worst, 1-back/there)
		}
	})
	return worst, nil
}

// reversed returns the entries of the chain run backwards in equilibrium.
func (g *graph) reversed(ctx context.Context, o *Options) (sparse, error) {
	if err := g.irreducible(); err != nil {
		return sparse{}, err
	}
	law, err := g.stationary(ctx, o)
	if err != nil {
		return sparse{}, err
	}
	if i := floats.MinIdx(law); law[i] < 0x1p-1022 {
		return sparse{}, errs.Errorf(ErrNotConverged, "the probability of state %d is too small for a float64", i)
	}
	return collect(g.len(), func(add func(i, j int, value float64)) {
		g.each(func(i, j int, value float64) {
			if i != j {
				add(j, i, law[i]/law[j]*value)
			}
		})
	}), nil
}

// asymptoticVariance solves Poisson's equation for the excess u that is still to come from each
// state, and returns the mean square of the surprises in it. In discrete time the expected
// change in a step, the mean of h less its value, is no surprise.
func (g *graph) asymptoticVariance(ctx context.Context, h []float64, discrete bool, o *Options) (variance float64, err error) {
	if err := g.checkValues("h", h); err != nil {
		return 0, err
	}
	law, err := g.stationary(ctx, o)
	if err != nil {
		return 0, err
	}
	opts, _ := o.resolve(g)
	likeliest := floats.MaxIdx(law)
	s, err := newSystem(ctx, g, g.classes().closed[0].States, likeliest, opts)
	if err != nil {
		return 0, err
	}
	var mean float64 // less h[likeliest], which keeps the digits of a large h
	for _, i := range s.states {
		mean += law[i] * (h[i] - h[likeliest])
	}
	centred := make([]float64, len(s.states))
	for k, i := range s.states {
		centred[k] = h[i] - h[likeliest] - mean
	}
	u, err := s.solve(ctx, centred)
	if err != nil {
		return 0, err
	}
	for k, i := range s.states {
		var drift float64
		if discrete {
			drift = centred[k]
			variance += law[i] * g.at(i, i) * drift * drift
		}
		for _, l := range s.a.row(k) {
			variance += law[i] * l.value * (u[l.to] - u[k] + drift) * (u[l.to] - u[k] + drift)
		}
	}
	if !(variance <= math.MaxFloat64) {
		return 0, errs.Errorf(ErrNotConverged, "the variance is too large for a float64")
	}
	return variance, nil
}
