//go:build !amd64 || purego

package simd

// Best returns the fastest tier that this build can run here.
func Best() Tier { return Go }
