package main

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A posterior is the exact answer, with which to compare the sampler's.
type posterior struct {
	probs    []float64 // of k = 1, 2, …
	meanK    float64
	meanRate [2]float64
}

// exact finds the posterior by quadrature, which this model is small enough to allow.
func (m model) exact() posterior {
	p := posterior{probs: make([]float64, len(m)-1)}
	for i := range p.probs {
		p.probs[i] = logMoment(m.segment(i+1, 0)) + logMoment(m.segment(i+1, 1))
	}
	logTotal := floats.LogSumExp(p.probs)
	for i := range p.probs {
		p.probs[i] = math.Exp(p.probs[i] - logTotal)
	}
	floats.Scale(1/floats.Sum(p.probs), p.probs) // large logs leave the sum a little off 1
	for i, prob := range p.probs {
		p.meanK += prob * float64(i+1)
		for side := range p.meanRate {
			if total, length := m.segment(i+1, side); prob > 0 {
				p.meanRate[side] += prob * math.Exp(logMoment(total+1, length)-logMoment(total, length))
			}
		}
	}
	return p
}

// logMoment returns the log of E[λ^total·exp(−length·λ)] under the prior of a rate λ, less
// a constant. Given η that is a gamma integral; the trapezium rule does the rest, in log η.
func logMoment(total, length float64) float64 {
	var terms [200]float64
	for i := range terms {
		logEta := 5 - float64(i)/5
		eta := math.Exp(logEta)
		terms[i] = (etaShape+rateShape)*logEta - etaRate*eta - (rateShape+total)*math.Log(eta+length)
	}
	logGamma, _ := math.Lgamma(rateShape + total)
	return logGamma + floats.LogSumExp(terms[:])
}
