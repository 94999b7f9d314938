//go:build !race

package main

func Example() {
	main()
	// Output:
	// weight of the second mode: 0.723 ± 0.012, exactly 0.7
	// log of the integral: -0.031 ± 0.030, exactly 0
	// 1234 round trips, with swap rates from 0.73 to 0.75
}
