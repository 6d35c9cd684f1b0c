package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/baseband/baseband/examples/internal/recording"
	"github.com/baseband/baseband/modem"
)

const (
	blockSymbols    = 64      // about how many symbols are read at a time
	maxSymbolValues = 1 << 15 // in a symbol of all channels, which bounds the memory
)

// receive is the chain from samples to digits: read a block, pass each channel
// to its receiver, and print. Whatever stops it, it prints what it has read.
func receive(ctx context.Context, w io.Writer, in *recording.Reader, o options) error {
	cfg := modem.FSKReceiverConfig{SampleRate: o.rate, Baud: o.baud, Tones: o.tones, Real: !o.iq}
	period, count := o.rate/o.baud, in.Channels
	if o.iq || o.channel > 0 {
		count = 1
	}
	if in.Channels > 2 && period*float64(in.Channels) > maxSymbolValues {
		return fmt.Errorf("%d channels of %.6g samples a symbol are too many, want %d in all at most", in.Channels, period, maxSymbolValues)
	}
	receivers, symbols := make([]*modem.FSKReceiver, count), make([][]modem.FSKSymbol, count)
	var err error
	for c := range receivers {
		if receivers[c], err = modem.NewFSKReceiver(cfg); err != nil {
			return err
		}
	}

	out := newPrinter(w, count, period)
	var block [][]float64
	var iq []complex128
	var stop error
	for blocks := 0; ; blocks++ {
		block, stop = in.Read(block, int(blockSymbols*period))
		if blocks == 0 && (errors.Is(stop, io.EOF) || errors.Is(stop, recording.ErrTruncated)) {
			return errors.New("the file holds no samples")
		}
		if stop = cmp.Or(ctx.Err(), stop); stop != nil {
			break
		}
		for c, rx := range receivers {
			if o.iq {
				iq = pair(iq, block[0], block[1])
				symbols[c], err = rx.Receive(symbols[c], iq)
			} else {
				symbols[c], err = rx.ReceiveReal(symbols[c], block[c+max(o.channel-1, 0)])
			}
			if err != nil {
				return err
			}
		}
		if err := out.add(symbols); err != nil {
			return fmt.Errorf("printing: %w", err)
		}
	}

	for c, rx := range receivers {
		if symbols[c], err = rx.Flush(symbols[c]); err != nil {
			return err
		}
	}
	if err := cmp.Or(out.add(symbols), out.finish()); err != nil {
		return fmt.Errorf("printing: %w", err)
	}
	if errors.Is(stop, io.EOF) {
		return nil
	}
	return stop
}

func pair(dst []complex128, re, im []float64) []complex128 {
	dst = dst[:0]
	for i := range re {
		dst = append(dst, complex(re[i], im[i]))
	}
	return dst
}
