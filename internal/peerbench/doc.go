// Package peerbench times the library, through its public API, on the workloads
// that the C++ program in peers runs on Eigen, IT++, FFTW and liquid-dsp.
//
// BenchmarkPeer reports ns/item for each workload and checks its output.
// BenchmarkScale shows how cost grows with size. The command in compare runs
// both sides in turn and prints the ratios.
package peerbench
