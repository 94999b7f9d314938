package main

func Example() {
	main()
	// Output: mean 1.7965 ± 0.0095, exactly 1.8055
}
