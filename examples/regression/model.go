package main

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/chain/transform"
	"github.com/mcmc/mcmc/estimate"
	"github.com/mcmc/mcmc/internal/stats"
	"github.com/mcmc/mcmc/mh/nuts"
)

// A model is a regression on standardised columns, so that one prior suits any units. The
// intercept and the coefficients are N(0, 2.5²), and the noise is Exp(1).
type model struct {
	rows       [][]float64 // each starts with 1
	ys         []float64
	means, sds []float64 // of the predictors and then the response
	logistic   bool
}

const priorVariance = 2.5 * 2.5

func newModel(d dataset, logistic bool) *model {
	k := len(d.columns) - 1
	m := &model{rows: make([][]float64, len(d.columns[k])), logistic: logistic}
	for j, column := range d.columns {
		mean, sd := stats.MeanSD(column)
		if j == k && logistic {
			mean, sd = 0, 1
		}
		m.means, m.sds = append(m.means, mean), append(m.sds, sd)
		for i, v := range column {
			if j == 0 {
				m.rows[i] = []float64{1}
			}
			if j < k {
				m.rows[i] = append(m.rows[i], (v-mean)/sd)
			} else {
				m.ys = append(m.ys, (v-mean)/sd)
			}
		}
	}
	return m
}

// logPosterior takes the intercept, the coefficients and, unless the model is logistic, the noise.
func (m *model) logPosterior(x, grad []float64) float64 {
	k := len(m.means)
	sum := floats.Dot(x[:k], floats.ScaleTo(grad[:k], -1/priorVariance, x[:k])) / 2
	for i, row := range m.rows {
		var pull float64
		fit := floats.Dot(row, x[:k])
		if m.logistic {
			sum, pull = sum+m.ys[i]*fit-max(fit, 0)-math.Log1p(math.Exp(-math.Abs(fit))), m.ys[i]-1/(1+math.Exp(-fit))
		} else {
			z := (m.ys[i] - fit) / x[k]
			sum, pull, grad[k] = sum-z*z/2, z/x[k], grad[k]+(z*z-1)/x[k]
		}
		floats.AddScaled(grad[:k], pull, row)
	}
	if !m.logistic {
		sum, grad[k] = sum-float64(len(m.ys))*math.Log(x[k])-x[k], grad[k]-1
	}
	return sum
}

// unstandardise puts parameters in the units of the data.
func (m *model) unstandardise(x []float64) {
	k := len(m.means) - 1
	floats.Scale(m.sds[k], x)
	x[0] += m.means[k]
	for j := range k {
		x[j+1] /= m.sds[j]
		x[0] -= x[j+1] * m.means[j]
	}
}

func (m *model) sample(ctx context.Context, predictors []string) (*estimate.Fit, error) {
	params, names := []transform.Param{transform.Real("beta").Vector(len(m.means))}, append([]string{"(intercept)"}, predictors...)
	if !m.logistic {
		params, names = append(params, transform.Lower("sigma", 0)), append(names, "(noise sd)")
	}
	space, err := transform.New(params...)
	if err != nil {
		return nil, err
	}
	target := space.Differentiable(m.logPosterior)
	return estimate.Sample(ctx, func(_ int, r *chain.Rand) (chain.Chain[[]float64], error) {
		start, err := space.Start(target, r)
		if err != nil {
			return nil, err
		}
		return nuts.New(target, start, r, nil)
	}, estimate.ColumnsOf(func(row, u []float64) { space.Constrain(row, u); m.unstandardise(row) }, names...), &estimate.Options{Seed: 1})
}
