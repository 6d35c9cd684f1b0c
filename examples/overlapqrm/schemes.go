package main

import (
	"slices"

	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/modem"
)

// A scheme is a way to frame symbols, with the receiver that goes with it.
type scheme struct {
	symbols int // the packet and the data after it
	frame   func(dst, symbols []complex128) ([]complex128, error)
	detect  func(dst []int, taps, y []complex128, n0 float64) ([]int, error)
}

// overlapScheme sends symbols back to back. The receiver knows those before the
// packet, and nothing of those after it.
func overlapScheme(cfg equalizer.QRMConfig, taps int) (scheme, error) {
	receiver, err := equalizer.NewOverlapQRM(cfg)
	if err != nil {
		return scheme{}, err
	}
	edges := equalizer.Edges{Before: cfg.Training, Open: true}
	samples, err := receiver.Samples(packet, taps)
	return scheme{
		symbols: samples,
		frame: func(dst, symbols []complex128) ([]complex128, error) {
			return append(append(dst[:0], edges.Before...), symbols...), nil
		},
		detect: func(dst []int, taps, y []complex128, n0 float64) ([]int, error) {
			return receiver.Detect(dst, taps, y[len(edges.Before):], edges, n0)
		},
	}, err
}

// trainingScheme sets a known sequence on both sides of every block.
func trainingScheme(cfg equalizer.QRMConfig) (scheme, error) {
	receiver, err := equalizer.NewTrainingQRM(cfg)
	if err != nil {
		return scheme{}, err
	}
	return scheme{
		symbols: wholeBlocks(cfg.Size),
		frame: func(dst, symbols []complex128) ([]complex128, error) {
			dst = append(dst[:0], cfg.Training...)
			for block := range slices.Chunk(symbols, cfg.Size) {
				dst = append(append(dst, block...), cfg.Training...)
			}
			return dst, nil
		},
		detect: receiver.Detect,
	}, nil
}

// cyclicScheme searches blocks that have a cyclic prefix.
func cyclicScheme(cfg equalizer.QRMConfig) (scheme, error) {
	receiver, err := equalizer.NewCyclicQRM(cfg)
	if err != nil {
		return scheme{}, err
	}
	return withPrefix(cfg, scheme{detect: receiver.Detect}), nil
}

// fdeScheme equalizes blocks that have a cyclic prefix, and slices the result.
func fdeScheme(cfg equalizer.QRMConfig) (scheme, error) {
	fde, err := equalizer.NewFDE(equalizer.FDEConfig{Tx: 1, Rx: 1, Size: cfg.Size, Prefix: cfg.Prefix, Criterion: equalizer.UnbiasedMMSE})
	if err != nil {
		return scheme{}, err
	}
	var estimates [][]complex128
	return withPrefix(cfg, scheme{detect: func(dst []int, taps, y []complex128, n0 float64) (_ []int, err error) {
		if estimates, err = fde.Equalize(estimates, taps, [][]complex128{y}, n0); err != nil {
			return nil, err
		}
		return cfg.Constellation.Slice(dst, estimates[0])
	}}), nil
}

// withPrefix adds a cyclic prefix to each block, and takes it off for inner.
func withPrefix(cfg equalizer.QRMConfig, inner scheme) scheme {
	return scheme{
		symbols: wholeBlocks(cfg.Size),
		frame: func(dst, symbols []complex128) ([]complex128, error) {
			return modem.AddPrefix(dst, symbols, cfg.Size, cfg.Prefix)
		},
		detect: func(dst []int, taps, y []complex128, n0 float64) ([]int, error) {
			y, err := modem.RemovePrefix(y, y, cfg.Size, cfg.Prefix)
			if err != nil {
				return nil, err
			}
			return inner.detect(dst, taps, y, n0)
		},
	}
}

// wholeBlocks rounds the packet up.
func wholeBlocks(size int) int { return (packet + size - 1) / size * size }
