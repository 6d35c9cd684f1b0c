package bound

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/channel"
)

// MatchedFilter returns the gain Σ|h|² over all taps of a multipath channel
// with one antenna at each end. A lone symbol, free of interference from its
// neighbours, collects that much, so the rates that [QAM] or [PSK] give for it
// are the matched-filter bound, which no equalizer beats. [QAMPacket] gives the
// same for packets.
//
// Paths may be Rician and fall between samples. They may span 4096 taps, of
// which 512 have power.
func MatchedFilter(profile channel.Profile) (*Fading, error) {
	whole, err := tapMoments(profile)
	if err != nil {
		return nil, err
	}
	var live []int
	for i := range whole.RawCMatrix().Rows {
		if whole.At(i, i) != 0 {
			live = append(live, i)
		}
	}
	if err := arg.Range("the number of taps with power", len(live), 1, 512); err != nil {
		return nil, err
	}
	scattered, share, err := scatteredMoments(profile)
	if err != nil {
		return nil, err
	}
	// The pulses are real, and so are both matrices.
	covariance, direct := mat.NewSymDense(len(live), nil), mat.NewSymDense(len(live), nil)
	for i, row := range live {
		for j, col := range live[:i+1] {
			covariance.SetSym(i, j, share*real(scattered.At(row, col)))
			direct.SetSym(i, j, real(whole.At(row, col))-covariance.At(i, j))
		}
	}
	return independentParts(covariance, direct)
}

// tapMoments returns E[h·hᴴ].
func tapMoments(profile channel.Profile) (moments *mat.CDense, err error) {
	multipath, err := channel.NewMultipath(channel.MultipathConfig{Tx: 1, Rx: 1, Profile: profile})
	if err == nil {
		moments, err = multipath.Covariance()
	}
	if err != nil {
		return nil, arg.Errorf("%w", err)
	}
	return moments, nil
}

// scatteredMoments is tapMoments for the scattered parts of a good profile,
// which hold the given share of its power.
func scatteredMoments(profile channel.Profile) (moments *mat.CDense, share float64, err error) {
	var total, scattered float64
	rayleigh := slices.Clone(profile)
	for i, p := range profile {
		rayleigh[i].Power, rayleigh[i].K = p.Power/(p.K+1), 0
		total, scattered = total+p.Power, scattered+rayleigh[i].Power
	}
	if scattered == 0 {
		rayleigh = profile
	}
	moments, err = tapMoments(rayleigh)
	return moments, scattered / total, err
}

// independentParts splits |h|² along the eigenvectors of h's covariance. direct
// is the outer product of its mean.
func independentParts(covariance, direct *mat.SymDense) (*Fading, error) {
	const rounding = 1e-13 // beside a total power of about 1
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil, arg.Errorf("the covariance of the profile has no eigenvalues, want a simpler profile")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	clean := func(power float64) float64 {
		if power < rounding {
			return 0
		}
		return power
	}
	f := &Fading{branches: covariance.SymmetricDim()}
	for i, value := range eigen.Values(nil) {
		v := vectors.ColView(i)
		p, last := fadingPart{1, clean(value), clean(mat.Inner(v, direct, v))}, len(f.parts)-1
		switch {
		case p.scale+p.direct == 0:
		case last >= 0 && math.Abs(p.scale-f.parts[last].scale) <= 1e-12*p.scale:
			f.parts[last].shape++
			f.parts[last].direct += p.direct
		default:
			f.parts = append(f.parts, p)
		}
	}
	return f, nil
}
