// Changepoint finds when the rate of a series of counts changed.
//
// It runs four Gibbs samplers in parallel, and prints their summary beside the exact
// posterior. Without -data it uses the British coal-mining disasters of 1851 to 1962.
//
// Usage:
//
//	changepoint [-data FILE] [-column NAME]
//
// The file is a CSV of counts, with or without a header and a column of years, of up to
// 1 MiB and 10,000 rows. docs/files.md lists the forms that it may take.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"

	"gonum.org/v1/gonum/floats"

	"github.com/mcmc/mcmc/estimate"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("changepoint: ")
	path := flag.String("data", "", "a CSV `file` of counts (default: coal-mining disasters)")
	column := flag.String("column", "", "the `name` of the file's column of counts, if it has several")
	if flag.Parse(); flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q; give a file with -data", flag.Arg(0))
	}
	data, err := load(*path, *column)
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err = run(ctx, os.Stdout, data)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func load(path, column string) (series, error) {
	if path == "" {
		return coal, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return series{}, err
	}
	defer f.Close() //nolint:errcheck // only read
	s, err := readSeries(f, column)
	if err != nil {
		return series{}, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func sample(ctx context.Context, data series) (*estimate.Fit, error) {
	return estimate.Sample(ctx, newModel(data.counts).newChain, estimate.ColumnsOf(func(row []float64, p *params) {
		row[0], row[1], row[2] = float64(data.first+p.k-1), p.rate[0], p.rate[1]
	}, "last "+data.unit, "rate before", "rate after"), &estimate.Options{Seed: 1})
}

func run(ctx context.Context, w io.Writer, data series) error {
	fit, err := sample(ctx, data)
	if err != nil {
		return err
	}
	summary, exact := fit.Summary(), newModel(data.counts).exact()
	fmt.Fprintf(
		w,
		"%d counts, for the %ss %d to %d.\n\n%v\n\n",
		len(data.counts),
		data.unit,
		data.first,
		data.first+len(data.counts)-1,
		summary,
	)

	const line = "%-22s %12.4f %8.4f %12.4f\n"
	fmt.Fprintf(w, "%-22s %12s %8s %12s\n", "", "sampled", "stderr", "exact")
	for i, want := range []float64{float64(data.first-1) + exact.meanK, exact.meanRate[0], exact.meanRate[1]} {
		row := summary.Rows[i]
		fmt.Fprintf(w, line, "mean "+row.Name, row.Mean, row.StdErr, want)
	}
	mode := floats.MaxIdx(exact.probs)
	e, err := share(fit.Columns[0].Pooled(), float64(data.first+mode))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, line, fmt.Sprintf("P(last %s = %d)", data.unit, data.first+mode), e.Value, e.StdErr, exact.probs[mode])
	return err
}

// share estimates the probability that a draw equals value.
func share(draws []float64, value float64) (estimate.Estimate, error) {
	hits := make([]float64, len(draws))
	for i, x := range draws {
		if x == value {
			hits[i] = 1
		}
	}
	return estimate.MeanOf(hits, nil)
}
