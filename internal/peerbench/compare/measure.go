package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/baseband/baseband/internal/simd"
)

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

// A row holds the least times of one workload so far: of any library, of C++ that
// uses none, and of ours on each tier.
type row struct {
	library, plain timing
	ours           []float64
}

func newRow() *row {
	never := timing{ns: math.Inf(1)}
	return &row{never, never, slices.Repeat([]float64{never.ns}, int(simd.Best())+1)}
}

// timePeers leaves out the peers that find R without Q, which is another job.
func (r *row) timePeers(program, workload string) error {
	out, err := output("", program, workload)
	for line := range strings.Lines(out) {
		var name string
		var t timing
		if _, err := fmt.Sscan(line, &name, &t.peer, &t.ns); err != nil {
			return fmt.Errorf("reading %q: %w", line, err)
		}
		best := &r.library
		if strings.HasPrefix(t.peer, "hand-cxx") {
			best = &r.plain
		}
		if name == workload && !strings.HasSuffix(t.peer, "-R") && t.ns < best.ns {
			*best = t
		}
	}
	return err
}

var perItem = regexp.MustCompile(`(\S+) ns/item`)

// timeOurs makes 25 runs of about 4 ms on each tier, as the peers do.
func (r *row) timeOurs(program, workload string) error {
	for tier := range r.ours {
		off := map[simd.Tier]string{simd.AVX2: "GODEBUG=cpu.avx512f=off", simd.Go: "GODEBUG=cpu.avx2=off"}[simd.Tier(tier)]
		out, err := output(off, program, "-test.run=^$", "-test.bench=^BenchmarkPeer$/^"+workload+"$",
			"-test.benchtime=4ms", "-test.count=25", "-test.cpu=1")
		if err != nil {
			return err
		}
		matches := perItem.FindAllStringSubmatch(out, -1)
		if matches == nil {
			return fmt.Errorf("no workload is named %q", workload)
		}
		for _, match := range matches {
			ns, err := strconv.ParseFloat(match[1], 64)
			if err != nil {
				return err
			}
			r.ours[tier] = min(r.ours[tier], ns)
		}
	}
	return nil
}
