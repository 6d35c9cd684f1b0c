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
	"path/filepath"
	"slices"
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

// rounds spreads each timing over the run, since a shared machine has slow spells.
const rounds = 5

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
	peak, rows := newRow(), make([]*row, len(workloads))
	for i := range rows {
		rows[i] = newRow()
	}
	for range rounds {
		if err := peak.timePeers(theirs, "peak"); err != nil {
			return err
		}
		for i, workload := range workloads {
			if err := errors.Join(rows[i].timePeers(theirs, workload), rows[i].timeOurs(ours, workload)); err != nil {
				return err
			}
		}
	}
	printTable(rows, peak.plain.ns/1000)
	return nil
}

func printTable(rows []*row, multiplyAddNs float64) {
	fmt.Printf("Peak rate: %.0f real multiply-adds a ns.\n\n", 1/multiplyAddNs)
	fmt.Print("| Workload | Fastest library | Its ns | Plain C++ ns | Floor ns |")
	for tier := simd.Best(); tier >= simd.Go; tier-- {
		fmt.Printf(" %s ns | Ratio |", tier)
	}
	fmt.Println("\n|" + strings.Repeat("---|", 7+2*int(simd.Best())))
	for i, r := range rows {
		floor := multiplyAdds[workloads[i]] * multiplyAddNs
		fmt.Printf("| %s | %s | %s | %s | %s |", workloads[i], r.library.peer, format(r.library.ns), format(r.plain.ns), format(floor))
		for _, ns := range slices.Backward(r.ours) {
			fmt.Printf(" %s | %.2f |", format(ns), r.library.ns/ns)
		}
		fmt.Println()
	}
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
