package main

func Example() {
	main()
	// Output:
	// random walk  E x = 1.8807 ± 0.0099 after 1464320 steps; asymptotic variance 145
	// Gibbs        E x = 1.8406 ± 0.0094 after 588032 steps; asymptotic variance 52
	// By quadrature, E x = 1.860 and the asymptotic variances are 138 and 55.
}
