package main

import (
	"fmt"
	"strings"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

// single returns QPSK on one antenna at each end.
func single(profile string, doppler float64) setup {
	s := standard()
	s.tx, s.rx, s.qam, s.profile, s.doppler = 1, 1, 4, profile, doppler
	return s
}

// gain returns the fading of a stream after zero forcing. Every subcarrier is
// Rayleigh, or Rician with a direct path, which has a closed form for one stream.
func (s setup) gain() (*bound.Fading, error) {
	profile, err := s.paths()
	if err != nil {
		return nil, err
	}
	var direct, scattered float64
	for _, path := range profile {
		direct, scattered = direct+path.Power*path.K/(1+path.K), scattered+path.Power/(1+path.K)
	}
	if direct > 0 && s.tx == 1 {
		return bound.Rician(direct/scattered, s.rx)
	}
	return bound.ZeroForcing(s.tx, s.rx)
}

// exact returns the BER of zero forcing on a known channel, with the leak between
// subcarriers taken as Gaussian noise. With one stream it holds for any detector.
func (s setup) exact(n0 float64) (float64, error) {
	fading, err := s.gain()
	if err != nil {
		return 0, err
	}
	rates, err := bound.QAM(s.qam, fading, n0+float64(s.tx)*leak(s.doppler))
	return rates.BER, err
}

func (s setup) exactAt(snr float64) (float64, error) {
	n0, err := channel.N0FromSNR(snr, s.tx)
	if err != nil {
		return 0, err
	}
	return s.exact(n0)
}

// A sheet is a figure under way. It keeps the first error, and then does no more.
type sheet struct {
	run    *cli.Run
	figure berplot.Figure
	snr    []float64
	frames int64
	err    error
}

func newSheet(r *cli.Run, title string, snr []float64, frames int64) *sheet {
	figure := berplot.Figure{Title: title, XLabel: "SNR on a data subcarrier (dB)", YLabel: "Bit error rate", YMin: 1e-4, YMax: 0.5}
	return &sheet{run: r, figure: figure, snr: snr, frames: frames * cli.Pick[int64](r, 1, 20)}
}

// measure adds a simulated curve. Errors come in bursts as long as a frame, so
// every point gets the same number of frames.
func (p *sheet) measure(s setup, label string, color int, style berplot.Style) sim.Curve {
	var link cli.Link
	var curves []sim.Curve
	if p.err == nil {
		link, p.err = s.link()
	}
	if p.err == nil {
		curves, p.err = p.run.Measure(link, p.snr, cli.Budget{Trials: p.frames})
	}
	if p.err != nil {
		return sim.Curve{}
	}
	series := berplot.Measured(curves[0])
	series.Label, series.Color, series.Style = label, color, style
	p.figure.Series = append(p.figure.Series, series)
	return curves[0]
}

// theory adds the curve of [setup.exact].
func (p *sheet) theory(s setup, label string, color int) {
	snr := cli.Range(p.snr[0], 1, p.snr[len(p.snr)-1])
	ber := make([]float64, len(snr))
	for i := 0; p.err == nil && i < len(snr); i++ {
		ber[i], p.err = s.exactAt(snr[i])
	}
	series := berplot.Theory(label, snr, ber)
	series.Color = color
	p.figure.Series = append(p.figure.Series, series)
}

// finish judges and writes the figure.
func (p *sheet) finish(name string, judge func() error) error {
	if p.err == nil {
		p.err = judge()
	}
	if p.err != nil {
		return p.err
	}
	return p.run.Plot(name, p.figure)
}

// drawEstimation shows what it costs not to know the channel.
func drawEstimation(r *cli.Run) error {
	p, s := newSheet(r, "Estimated channels: QPSK, 1×1, EVA, 70 Hz", cli.Range(0, 4, 28), 6000), single("eva", 70)
	p.figure.YMin = 5e-4
	p.theory(s, "Rayleigh closed form", 1)
	told := p.measure(s, "Known channel", 1, berplot.Markers)
	s.csi = lmmse
	weighed := p.measure(s, "LMMSE", 2, berplot.LineMarkers)
	s.csi = leastSquares
	fitted := p.measure(s, "Least squares", 3, berplot.LineMarkers)
	return p.finish("estimation", func() error { return judgeEstimation(r, s, told, weighed, fitted) })
}

// drawProfiles shows that without a code, only a direct path changes the BER.
func drawProfiles(r *cli.Run) error {
	p := newSheet(r, "The 3GPP profiles: QPSK, 1×1, known channel", cli.Range(0, 3, 15), 3000)
	curves := map[setup]sim.Curve{}
	for profile := channel.TDLA; profile <= channel.ETU; profile++ {
		s := single(strings.ToLower(profile.String()), 0)
		curves[s] = p.measure(s, profile.String(), int(profile-channel.TDLA)+1, berplot.Markers)
	}
	p.theory(single("tdl-a", 0), "Rayleigh closed form", 1)
	p.theory(single("tdl-d", 0), "Rician closed form, TDL-D", 4)
	p.theory(single("tdl-e", 0), "Rician closed form, TDL-E", 5)
	return p.finish("profiles", func() error {
		return judgeClosedForm(r, "Every profile meets its Rayleigh or Rician closed form", curves)
	})
}

// drawDoppler shows the floor that the leak between subcarriers sets.
func drawDoppler(r *cli.Run) error {
	p := newSheet(r, "Doppler: QPSK, 1×1, ETU", cli.Range(0, 10, 50), 1000)
	var s setup
	var told, weighed sim.Curve
	for i, doppler := range []float64{200, 500, 1000} {
		s = single("etu", doppler)
		p.theory(s, fmt.Sprintf("%g Hz, leak as noise", doppler), i+1)
		told = p.measure(s, fmt.Sprintf("%g Hz, known", doppler), i+1, berplot.Markers)
		s.csi = lmmse
		weighed = p.measure(s, fmt.Sprintf("%g Hz, LMMSE", doppler), i+1, berplot.Line)
	}
	return p.finish("doppler", func() error { return judgeFloor(r, s, told, weighed) })
}

// drawDetectors compares the detectors on an estimated channel.
func drawDetectors(r *cli.Run) error {
	p, s := newSheet(r, "Detectors: 16-QAM, 4×4, ETU, 70 Hz, LMMSE estimate", cli.Range(12, 4, 36), 250), standard()
	s.tx, s.rx, s.profile, s.doppler, s.csi = 4, 4, "etu", 70, lmmse
	p.theory(s, "ZF, known, closed form", 1)
	var curves []sim.Curve
	for i, d := range [][2]string{{"zf", "Zero forcing"}, {"mmse", "MMSE"}, {"osic", "Ordered MMSE-SIC"}, {"kbest8", "K-best, K = 8"}, {"ml", "ML"}} {
		if s.detector = d[0]; i == 3 {
			p.snr = cli.Range(12, 4, 28)
		}
		curves = append(curves, p.measure(s, d[1], i+1, berplot.LineMarkers))
	}
	return p.finish("detectors", func() error {
		judgeDetectors(r, curves[1], curves[2], curves[3], curves[4])
		return nil
	})
}
