// Compare builds the peers' benchmark and ours, runs them in turn on each
// workload, and prints a table of times and ratios. Run it from the top of the
// module on an idle machine:
//
//	go run ./internal/peerbench/compare [WORKLOAD...]
//
// It needs g++, pkg-config and the development packages of Eigen, IT++, FFTW,
// liquid-dsp and OpenBLAS.
package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/baseband/baseband/internal/simd"
)

var workloads = []string{
	"mmse4x4", "mmse8x8", "sic4x4", "qr4x4", "qr8x8", "ml4x4", "mlsoft4x4qpsk", "kbest4x4",
	"awgn", "fir16", "demap64", "fft128", "fft1024", "link4x4",
}

// multiplyAdds counts the real ones that our method needs for an item, to the
// leading terms. A complex one is four.
var multiplyAdds = map[string]float64{
	"mmse4x4": mmse(4), "mmse8x8": mmse(8),
	"sic4x4": mmse(4) + 3*triangle(4), // the error covariance, its deflation, a second factor
	"qr4x4":  4 * 4 * 4 * 4, "qr8x8": 4 * 8 * 8 * 8,
	"mlsoft4x4qpsk": 256 * 8, // candidates, real dimensions
	"fir16":         16 * 4,
}

// mmse counts the Gram matrix, its factor and the inverse of that, Hᴴy, two
// substitutions and the gains.
func mmse(n float64) float64 { return 2*n*n*n + 2*triangle(n) + 4*n*n + 4*n*n + n*n }

func triangle(n float64) float64 { return 4 * n * n * n / 6 }

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 {
		workloads = os.Args[1:]
	}
	dir, err := os.MkdirTemp("", "peerbench")
	if err == nil {
		err = errors.Join(compare(dir), os.RemoveAll(dir))
	}
	if err != nil {
		log.Fatal(err)
	}
}

func compare(dir string) error {
	theirs, ours := filepath.Join(dir, "peers"), filepath.Join(dir, "ours")
	if err := build(theirs, ours); err != nil {
		return err
	}
	_, thousand, err := timePeers(theirs, "peak")
	if err != nil {
		return err
	}
	fmt.Printf("Peak rate: %.0f real multiply-adds a ns.\n\n", 1000/thousand.ns)
	fmt.Print("| Workload | Fastest library | Its ns | Plain C++ ns | Floor ns |")
	for tier := simd.Best(); tier >= simd.Go; tier-- {
		fmt.Printf(" %s ns | Ratio |", tier)
	}
	fmt.Println("\n|" + strings.Repeat("---|", 7+2*int(simd.Best())))
	for _, workload := range workloads {
		library, plain, err := timePeers(theirs, workload)
		if err != nil {
			return err
		}
		floor := multiplyAdds[workload] * thousand.ns / 1000
		row := fmt.Sprintf("| %s | %s | %s | %s | %s |", workload, library.peer, format(library.ns), format(plain.ns), format(floor))
		for tier := simd.Best(); tier >= simd.Go; tier-- {
			ns, err := timeOurs(ours, workload, tier)
			if err != nil {
				return err
			}
			row += fmt.Sprintf(" %s | %.2f |", format(ns), library.ns/ns)
		}
		fmt.Println(row)
	}
	return nil
}

func format(ns float64) string {
	switch {
	case ns == 0 || math.IsInf(ns, 1):
		return ""
	case ns < 100:
		return fmt.Sprintf("%.3g", ns)
	}
	return fmt.Sprintf("%.0f", ns)
}

// output runs a command with one more environment variable, if given.
func output(variable, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	if variable != "" {
		cmd.Env = append(os.Environ(), variable)
	}
	var problems strings.Builder
	cmd.Stderr = &problems
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s%s", name, err, out, &problems)
	}
	return string(out), nil
}

func build(theirs, ours string) error {
	eigen, err := output("", "pkg-config", "--cflags", "eigen3")
	if err != nil {
		return err
	}
	if _, err := output("", "g++", slices.Concat(
		strings.Fields("-std=c++17 -O3 -march=native -fcx-limited-range "+eigen),
		[]string{"internal/peerbench/peers/main.cpp", "-o", theirs},
		strings.Fields("-litpp -lfftw3 -lliquid -lopenblas"))...); err != nil {
		return err
	}
	_, err = output("", "go", "test", "-c", "-o", ours, "./internal/peerbench")
	return err
}

type timing struct {
	peer string
	ns   float64
}

// timePeers returns the fastest library, and the fastest C++ that uses none.
// Peers that find R without Q do another job.
func timePeers(program, workload string) (library, plain timing, err error) {
	out, err := output("", program, workload)
	library.ns, plain.ns = math.Inf(1), math.Inf(1)
	for line := range strings.Lines(out) {
		var name string
		var t timing
		if _, err := fmt.Sscan(line, &name, &t.peer, &t.ns); err != nil {
			return library, plain, fmt.Errorf("reading %q: %w", line, err)
		}
		best := &library
		if strings.HasPrefix(t.peer, "hand-cxx") {
			best = &plain
		}
		if name == workload && !strings.HasSuffix(t.peer, "-R") && t.ns < best.ns {
			*best = t
		}
	}
	return library, plain, err
}

var perItem = regexp.MustCompile(`(\S+) ns/item`)

// timeOurs takes the least of 25 runs of about 4 ms, as the peers do.
func timeOurs(program, workload string, tier simd.Tier) (float64, error) {
	off := map[simd.Tier]string{simd.AVX2: "GODEBUG=cpu.avx512f=off", simd.Go: "GODEBUG=cpu.avx2=off"}[tier]
	out, err := output(off, program, "-test.run=^$", "-test.bench=^BenchmarkPeer$/^"+workload+"$",
		"-test.benchtime=4ms", "-test.count=25", "-test.cpu=1")
	least := math.Inf(1)
	for _, match := range perItem.FindAllStringSubmatch(out, -1) {
		ns, err := strconv.ParseFloat(match[1], 64)
		if err != nil {
			return 0, err
		}
		least = min(least, ns)
	}
	if err == nil && math.IsInf(least, 1) {
		err = fmt.Errorf("no workload is named %q", workload)
	}
	return least, err
}
