package diag

import (
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/mcmc/mcmc/internal/stats"
)

// Autocovariance returns the sample autocovariances of x at lags 0 to len(x)−1, each
// with divisor len(x), in time O(n log n). Dividing by the first gives the
// autocorrelations.
func Autocovariance(x []float64) []float64 {
	if len(x) == 0 {
		return nil
	}
	return meanAutocovariance([][]float64{x})
}

// meanAutocovariance averages the autocovariances of chains, each about its own
// mean, as the inverse transform of their mean power spectrum.
func meanAutocovariance(chains [][]float64) []float64 {
	n := len(chains[0])
	size := 1 << bits.Len(uint(2*n-1)) // padded, so that lags do not wrap around
	fft := fourier.NewFFT(size)
	padded := make([]float64, size)
	spectrum, power := make([]complex128, size/2+1), make([]complex128, size/2+1)
	weight := 1 / (float64(size) * float64(n) * float64(len(chains)))
	for _, c := range chains {
		mean, _ := stats.MeanSD(c)
		for i, v := range c {
			padded[i] = v - mean
		}
		for i, z := range fft.Coefficients(spectrum, padded) {
			power[i] += complex(weight*(real(z)*real(z)+imag(z)*imag(z)), 0)
		}
	}
	return fft.Sequence(padded, power)[:n:n]
}
