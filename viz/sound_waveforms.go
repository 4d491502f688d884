package viz

import (
	"image/color"

	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Waveforms draws the sound of a recording, or of each component of its model, as [Audio] plays it.
//
// Options, for a model: Top, Only, Names.
func Waveforms[T *nmfkit.Data | *nmfkit.Model](source T) Chart {
	return soundChart("Waveforms", source, func(rec recording, voices []voice, _ *request) (*figure.Figure, error) {
		panels := make([]*figure.Figure, len(voices))
		for i, v := range voices {
			samples := audio.InverseSTFT(v.spectra(), rec.Window, rec.Hop)
			panels[i] = v.titled(&figure.Figure{Panel: rec.waveform(samples, v.color, len(voices))})
		}
		return tracks(words.Title("Waveforms", rec.name), panels), nil
	})
}

// waveform draws the envelope of a sound, in one of several panels.
func (rec recording) waveform(samples []float64, ink color.NRGBA, panels int) *figure.Panel {
	stretch := max(1, len(samples)/max(200, min(700, 2400/panels)))
	wave := figure.Series{Color: ink, Weight: 0.8}
	for start := 0; start < len(samples); start += stretch {
		r, t := figure.Extent(samples[start:min(start+stretch, len(samples))]), float64(start)/float64(rec.Rate)
		wave.X, wave.Y = append(wave.X, t, t), append(wave.Y, r.Min, r.Max)
	}
	return &figure.Panel{X: figure.Axis{Name: "time (s)"}, Y: figure.Axis{Name: "amplitude"}, Series: []figure.Series{wave}}
}
