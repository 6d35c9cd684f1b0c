package channel

import "cmp"

// maxDelay bounds the delay of a path in samples, and the number of paths.
const maxDelay = 1 << 16

// Path is one echo of a multipath channel.
type Path struct {
	// Delay is in samples, 0 to 65536.
	Delay float64
	// Power is the mean power relative to the other paths, not in dB.
	Power float64
}

// Profile is a power delay profile of 1 to 65536 paths, in any order. A
// channel scales the powers so that they add up to 1.
type Profile []Path

// UniformProfile returns paths of equal power at delays of 0, spacing,
// 2·spacing and so on, in samples.
func UniformProfile(paths int, spacing float64) (Profile, error) {
	if err := cmp.Or(
		arg.Range("paths", paths, 1, maxDelay),
		arg.Float("spacing", spacing, 0, maxDelay/float64(max(paths-1, 1))),
	); err != nil {
		return nil, err
	}
	p := make(Profile, paths)
	for i := range p {
		p[i] = Path{Delay: float64(i) * spacing, Power: 1 / float64(paths)}
	}
	return p, nil
}
