package channel

import (
	"cmp"
	"math"
)

// maxDB bounds every ratio given in decibels.
const maxDB = 300

// N0FromEsN0 returns the noise variance at which a unit-energy symbol has the
// given Es/N0 in dB.
func N0FromEsN0(db float64) (float64, error) { return n0For("Es/N0 in dB", db, 1) }

// N0FromEbN0 returns the noise variance for an Eb/N0 in dB, where a symbol of
// unit energy carries bits information bits: its label's bits times any code
// rate.
func N0FromEbN0(db, bits float64) (float64, error) {
	if err := arg.Float("bits", bits, 1e-9, 1e9); err != nil {
		return 0, err
	}
	return n0For("Eb/N0 in dB", db, 1/bits)
}

// N0FromSNR returns the noise variance for an SNR in dB at one receive
// antenna, which hears tx streams of unit power each: SNR = tx/n0.
func N0FromSNR(db float64, tx int) (float64, error) {
	if err := arg.Antennas("tx", tx); err != nil {
		return 0, err
	}
	return n0For("SNR in dB", db, float64(tx))
}

// SNRFromN0 is the inverse of [N0FromSNR]. With tx = 1 it gives Es/N0.
func SNRFromN0(n0 float64, tx int) (float64, error) {
	if err := cmp.Or(arg.Float("n0", n0, 1e-60, 1e60), arg.Antennas("tx", tx)); err != nil {
		return 0, err
	}
	return 10 * math.Log10(float64(tx)/n0), nil
}

// OFDMOverhead returns two offsets in dB for OFDM that uses some of size
// subcarriers and has a cyclic prefix of prefix samples. The SNR on a used
// subcarrier is guard above the SNR of a time sample, and the energy spent on
// a symbol is cyclic above what the receiver collects.
func OFDMOverhead(size, used, prefix int) (guard, cyclic float64, err error) {
	const maxSize = 1 << 24
	if err := cmp.Or(
		arg.Range("size", size, 1, maxSize),
		arg.Range("used", used, 1, size),
		arg.Range("prefix", prefix, 0, maxSize),
	); err != nil {
		return 0, 0, err
	}
	return 10 * math.Log10(float64(size)/float64(used)), 10 * math.Log10(1+float64(prefix)/float64(size)), nil
}

func n0For(name string, db, energy float64) (float64, error) {
	if err := arg.Float(name, db, -maxDB, maxDB); err != nil {
		return 0, err
	}
	return energy * math.Pow(10, -db/10), nil
}
