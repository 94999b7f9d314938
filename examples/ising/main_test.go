package main

import (
	"os"
	"testing"

	"github.com/mcmc/mcmc/internal/check"
)

func Example() {
	main()
	// Output:
	// T = 2.000: |magnetisation| 0.91091 ± 0.00022, energy -1.74464 ± 0.00053, exactly -1.7456
	// T = 2.269: |magnetisation| 0.6507 ± 0.0031, energy -1.4315 ± 0.0020, exactly -1.4337
	// T = 3.000: |magnetisation| 0.08486 ± 0.00070, energy -0.81693 ± 0.00074, exactly -0.8173
}

func TestAgreesAndDraws(t *testing.T) {
	check.Slow(t)
	estimates, picture, err := measure(critical)
	check.OK(t, err)
	check.Estimates(t, estimates[:1], check.Exact("ising/n32/Tc/energy"))
	file := t.TempDir() + "/state.png"
	check.OK(t, save(file, picture))
	check.Mentions(t, string(check.Must(os.ReadFile(file))), "PNG")
}
