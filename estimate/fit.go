package estimate

import "slices"

// A Fit holds the draws of a call to [Sample].
type Fit struct {
	// Columns are the quantities recorded from the states.
	Columns []Series

	// Stats are the sampler's statistics, if it is a [chain.Reporter], for the step that
	// ended at each draw.
	Stats []Series

	// BurnIn and Thin are the lengths that the run used, in steps.
	BurnIn, Thin int

	// Stop is why the run ended. Unless it is [Completed], the chains may differ in
	// length.
	Stop Stop

	// Warnings are those of the samplers. [Fit.Summary] adds those that the draws call for.
	Warnings []string
}

// A Series is the draws of one quantity.
type Series struct {
	Name string

	// Chains has a slice of draws for each chain, the form that package diag takes.
	Chains [][]float64
}

// Pooled returns the draws of all the chains in one new slice.
func (s Series) Pooled() []float64 { return slices.Concat(s.Chains...) }

// Column returns the column with the given name, and whether there is one.
func (f *Fit) Column(name string) (Series, bool) { return find(f.Columns, name) }

// Stat returns the sampler's statistic with the given name, and whether there is one.
func (f *Fit) Stat(name string) (Series, bool) { return find(f.Stats, name) }

func find(all []Series, name string) (Series, bool) {
	for _, s := range all {
		if s.Name == name {
			return s, true
		}
	}
	return Series{}, false
}

// newSeries returns an empty Series of the given number of chains for each name.
func newSeries(names []string, chains int) (all []Series) {
	for _, name := range names {
		all = append(all, Series{Name: name, Chains: make([][]float64, chains)})
	}
	return all
}
