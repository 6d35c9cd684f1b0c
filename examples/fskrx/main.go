// Fskrx demodulates frequency-shift keying in a recording, and prints the index
// of each symbol's tone as one digit.
//
//	fskrx -baud B -tones F0,F1,... [-rate HZ] FILE
//
// FILE is a WAV file, or raw complex float32 if -rate is given; - is standard
// input.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/examples/internal/recording"
)

const usage = `fskrx: print the index of each FSK symbol's tone as one digit

  fskrx -baud B -tones F0,F1,... [-rate HZ] FILE

FILE is a WAV file, or raw complex float32 with -rate; - is standard input.`

// digits name the tones.
const digits = "0123456789abcdefghijklmnopqrstuvwxyz"

type options struct {
	baud, rate float64
	tones      []float64
	channel    int // from 1; 0 picks by itself
	iq         bool
	file       string
}

func main() {
	cli.Exit("fskrx", func(ctx context.Context) error { return run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr) })
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	o, err := parse(args, stdout)
	if err != nil {
		return err
	}
	src, name := stdin, "standard input"
	if o.file != "-" {
		f, err := os.Open(o.file)
		if err != nil {
			return err
		}
		defer func() { _ = f.Close() }() // it was only read
		src, name = f, o.file
	}
	in, err := o.open(bufio.NewReaderSize(src, 1<<16))
	if err == nil {
		err = receive(ctx, stdout, in, o)
	}
	switch {
	case errors.Is(err, recording.ErrTruncated):
		// A recorder that was stopped leaves such a file, and all of it was used.
		fmt.Fprintf(stderr, "fskrx: warning: %s: %v\n", name, err)
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func parse(args []string, help io.Writer) (o options, err error) {
	flags := flag.NewFlagSet("fskrx", flag.ContinueOnError)
	flags.Float64Var(&o.baud, "baud", 0, "`B` symbols a second")
	flags.Func("tones", "`LIST` of tones in Hz, as 2200,1200 or start:step:stop; complex samples may have negative ones", func(text string) (err error) {
		o.tones, err = cli.ParseList(text)
		return err
	})
	flags.Float64Var(&o.rate, "rate", 0, "sample rate of a raw file in `HZ`")
	flags.IntVar(&o.channel, "channel", 0, "use only channel `N` of a WAV file, from 1 (default whichever holds the tones)")
	flags.BoolVar(&o.iq, "iq", false, "take a stereo WAV file as complex samples, I left and Q right")
	var files []string
	for len(args) > 0 { // flags may follow the file
		if err := cli.Parse(flags, args, usage, help); err != nil {
			return o, err
		}
		if args = flags.Args(); len(args) > 0 {
			files, args = append(files, args[0]), args[1:]
		}
	}
	switch {
	case !cli.Given(flags, "baud"):
		return o, errors.New("-baud is missing, want the symbols a second, such as 1200")
	case !(o.baud > 0):
		return o, fmt.Errorf("-baud is %g, want more than 0", o.baud)
	case o.tones == nil:
		return o, errors.New("-tones is missing, want a list in Hz, such as 2200,1200")
	case len(o.tones) < 2 || len(o.tones) > len(digits):
		return o, fmt.Errorf("-tones lists %d, want 2 to %d tones, one for each digit or letter", len(o.tones), len(digits))
	case cli.Given(flags, "rate") && !(o.rate > 0):
		return o, fmt.Errorf("-rate is %g, want more than 0", o.rate)
	case len(files) != 1:
		return o, fmt.Errorf("%d files are given, want one FILE, or - for standard input", len(files))
	}
	o.file = files[0]
	return o, nil
}

// open tells a WAV file from raw samples, and settles the options by it.
func (o *options) open(src *bufio.Reader) (*recording.Reader, error) {
	in, err := recording.OpenWAV(src)
	switch {
	case errors.Is(err, recording.ErrNotWAV) && o.rate == 0:
		return nil, fmt.Errorf("%w; for raw complex float32 give -rate", err)
	case errors.Is(err, recording.ErrNotWAV):
		in, o.iq = recording.OpenRaw(src), true
	case err != nil:
		return nil, err
	case o.rate != 0 && o.rate != in.Rate:
		return nil, fmt.Errorf("-rate is %.10g but the WAV header says %.10g; leave -rate out", o.rate, in.Rate)
	default:
		o.rate = in.Rate
	}
	switch {
	case o.iq && in.Channels != 2:
		return nil, fmt.Errorf("-iq wants 2 channels, and the file has %d", in.Channels)
	case o.iq && o.channel != 0:
		return nil, errors.New("-channel does not apply to complex samples")
	case o.channel < 0 || o.channel > in.Channels:
		return nil, fmt.Errorf("-channel is %d, want 1 to %d", o.channel, in.Channels)
	}
	return in, nil
}
