package badinput

import (
	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func boundScripts() []script {
	rayleigh := testkit.Must(bound.Rayleigh(2))
	design := testkit.Must(modem.NewSteiner(3, 2))
	fading := testkit.Must(channel.NewNakagami(channel.NakagamiConfig{Branches: 2, Tones: design.Tones(), Power: []float64{1, 2}}))
	gain := func(branches int) bound.Characteristic {
		return testkit.Must(testkit.Must(bound.Rayleigh(branches)).Characteristic())
	}
	all := []script{
		do(bound.NoFading).then("Characteristic"),
		do(bound.Rayleigh, 2).then("Characteristic"),
		do(bound.Rician, 4, 2).then("Characteristic"),
		do(bound.Nakagami, 0.75, 2).then("Characteristic"),
		do(bound.ZeroForcing, 2, 3).then("Characteristic"),
		do(bound.Combined, fading, []int{0, 1}).then("Characteristic"),
		do(bound.MatchedFilter, channel.Profile{{Power: 1, K: 2}, {Delay: 2, Power: 0.5}}).then("Characteristic"),

		do(bound.QAMPacket, 4, 10, rayleigh, n0),
		do(bound.CoherentFSK, 2, rayleigh, n0),
		do(bound.RequiredN0, 0.01, func(n0 float64) (float64, error) { return n0 / (1 + n0), nil }),

		do(bound.NewMTMFSK, bound.MTMFSKConfig{Modem: testkit.Must(modem.NewMTMFSK(modem.MTMFSKConfig{Design: design})), Fading: fading}).
			then("SER", n0),
		do(bound.MTMFSKConditional, design, 2, 6, 4, n0),
		do(bound.MTMFSKIntegral, design, 2, gain(6), gain(4), n0),
	}
	for _, f := range []*bound.Fading{bound.NoFading(), rayleigh, testkit.Must(bound.Rician(4, 1))} {
		all = append(all, do(bound.PSK, 4, f, n0), do(bound.QAM, 16, f, n0), do(bound.NoncoherentFSK, 4, f, n0), do(bound.FMDCSK, 1, 8, f, n0))
	}
	return all
}
