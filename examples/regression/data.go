package main

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/mcmc/mcmc/chain"
	"github.com/mcmc/mcmc/internal/table"
)

// maxBytes and maxColumns are the limits on a file.
const (
	maxBytes   = 32 << 20
	maxColumns = 200
)

// A dataset is named columns, of which the response is the last.
type dataset struct {
	names   []string
	columns [][]float64
	ignored []string // the columns that are not numbers
}

// simulate returns 200 rows in which y = 1 + 2·dose − 0.05·age, with standard normal noise.
func simulate() dataset {
	r, d := chain.NewRand(1), dataset{names: []string{"dose", "age", "y"}, columns: make([][]float64, 3)}
	for range 200 {
		dose, age := r.Float64(), 20+60*r.Float64()
		for j, v := range []float64{dose, age, 1 + 2*dose - 0.05*age + r.NormFloat64()} {
			d.columns[j] = append(d.columns[j], v)
		}
	}
	return d
}

// read reads the named columns. By default the response is the last column of numbers, and the
// predictors are the others that have a name.
func read(r io.Reader, response string, predictors []string) (d dataset, err error) {
	t, err := table.Read(r, maxBytes)
	if err != nil {
		return d, err
	}
	numeric := slices.DeleteFunc(t.Numeric(), func(j int) bool { return t.Names[j] == "" })
	if len(numeric) == 0 {
		return d, table.Errorf("it needs a header row that names its columns")
	}
	response = cmp.Or(response, t.Names[numeric[len(numeric)-1]])
	if predictors == nil {
		for j, name := range t.Names {
			switch {
			case strings.EqualFold(name, response) || name == "":
			case slices.Contains(numeric, j):
				predictors = append(predictors, name)
			default:
				d.ignored = append(d.ignored, name)
			}
		}
	}
	if len(predictors) > maxColumns {
		return d, table.Errorf("it has %d predictors, want at most %d", len(predictors), maxColumns)
	}
	for _, name := range append(predictors, response) {
		name = strings.TrimSpace(name)
		same := func(other string) bool { return strings.EqualFold(other, name) }
		j := t.Find(name)
		if j < 0 || slices.ContainsFunc(t.Names[j+1:], same) || slices.ContainsFunc(d.names, same) {
			return d, table.Errorf("%q must name one column, and be used once; the names are %q", name, t.Names)
		}
		column, err := t.Column(j)
		if err != nil {
			return d, err
		}
		if floats.Min(column) == floats.Max(column) {
			return d, table.Errorf("%q is the same in all %d rows", name, len(column))
		}
		d.names, d.columns = append(d.names, t.Names[j]), append(d.columns, column)
	}
	return d, nil
}
