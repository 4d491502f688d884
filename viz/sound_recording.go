package viz

import (
	"image/color"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// voice is a whole recording, which has no name, or one component's part of it.
type voice struct {
	name    string
	color   color.NRGBA
	spectra func() [][]complex128
}

func (v voice) titled(f *figure.Figure) *figure.Figure {
	f.Title, f.Swatch = v.name, v.color
	return f
}

// soundChart returns a chart of a recording, or of the chosen components of its model.
func soundChart[T *nmfkit.Data | *nmfkit.Model](name string, source T, draw func(recording, []voice, *request) (*figure.Figure, error)) Chart {
	if m, ok := any(source).(*nmfkit.Model); ok {
		return componentChart(name, m, func(p *parts, r *request) (*figure.Figure, error) {
			rec, err := recordingOf(p.info, p.samples, p.features)
			if err != nil {
				return nil, err
			}
			var voices []voice
			for _, j := range p.shown {
				voices = append(voices, voice{p.names[j], figure.Color(j), func() [][]complex128 { return p.masked(rec, j) }})
			}
			return draw(rec, voices, r)
		})
	}
	return dataChart(name, any(source).(*nmfkit.Data), func(d *nmfkit.Data, frames, frequencies side, r *request) (*figure.Figure, error) {
		rec, err := recordingOf(d.Info(), frames, frequencies)
		if err != nil {
			return nil, err
		}
		return draw(rec, []voice{{color: figure.Muted, spectra: func() [][]complex128 { return rec.spectra }}}, r)
	})
}

type recording struct {
	*nmfkit.Sound
	name    string
	spectra [][]complex128
}

func recordingOf(info nmfkit.Info, frames, frequencies side) (recording, error) {
	s := info.Sound
	if s == nil || s.Rate < 1 {
		return recording{}, errkind.Errorf(errkind.ErrMismatch, "the data holds no sound: open a WAV file with datasets.Open")
	}
	spectra := audio.STFT(s.Samples, s.Window, s.Hop)
	if len(spectra) != frames.size || len(spectra[0]) != frequencies.size {
		return recording{}, errkind.Errorf(errkind.ErrMismatch, "the data's Sound does not give a spectrogram of the data's shape: check its Window and Hop")
	}
	return recording{s, info.Name, spectra}, nil
}

// masked returns the part of the recording's spectra that belongs to component j.
func (p *parts) masked(rec recording, j int) [][]complex128 {
	out := make([][]complex128, len(rec.spectra))
	var whole mat.VecDense
	for t, spectrum := range rec.spectra {
		whole.MulVec(p.h.T(), p.w.RowView(t))
		out[t] = make([]complex128, len(spectrum))
		for bin, z := range spectrum {
			if total := whole.AtVec(bin); total > 0 {
				out[t][bin] = z * complex(p.w.At(t, j)*p.h.At(j, bin)/total, 0)
			}
		}
	}
	return out
}
