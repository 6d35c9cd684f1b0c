// Quickstart prints the bit error rate of 4×4 16-QAM with ordered MMSE-SIC.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

func newLink() (sim.Link, error) {
	qam := must(modem.NewQAM(16))
	fading := must(channel.NewFlat(channel.FlatConfig{Tx: 4, Rx: 4}))
	sic := must(detector.NewMMSESIC(detector.Config{Tx: 4, Rx: 4, Constellation: qam}))
	var sent, got []int
	var x, h, y []complex128
	return func(b *sim.Batch) error {
		n0 := must(channel.N0FromSNR(b.Point, 4))
		sent = must(modem.RandomLabels(sent, 4*b.Trials, qam.Bits(), b.Rand))
		x = must(qam.Map(x, sent))
		h = must(fading.Draw(h, b.Trials, b.Rand))
		y = must(fading.Apply(y, h, x))
		y = must(channel.AddNoise(y, y, n0, b.Rand))
		got = must(sic.Detect(got, h, y, n0))
		return modem.CountBitErrors(b.Errors[0], sent, got)
	}, nil
}

func main() {
	curves := must(sim.Run(context.Background(), sim.Config{
		Points:   []float64{10, 15, 20, 25, 30, 35},
		Counters: []sim.Counter{{Name: "BER", PerTrial: 16}},
		Errors:   10_000,
	}, newLink))
	for _, e := range curves[0].Estimates {
		fmt.Printf("%2.0f dB  %.2e  (%.2e to %.2e)\n", e.Point, e.Rate, e.Low, e.High)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}
