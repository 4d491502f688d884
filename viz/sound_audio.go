package viz

import (
	"bytes"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

const (
	// maxSoundSamples bounds the sound in one chart, which is then 0.7 MB of a notebook.
	maxSoundSamples = 260_000
	// minSoundRate keeps the notes of a melody.
	minSoundRate = 4000
)

// Audio gives a player for a recording, or for each component of its model: the
// recording, with each cell of its spectrogram scaled by the component's share of
// it. To keep a notebook small, the sounds lose their highest frequencies and then
// their end; the fewer there are, the more of each is kept.
//
// Options: Excerpt; for a model also Top, Only, Names.
func Audio[T *nmfkit.Data | *nmfkit.Model](source T) Chart {
	return soundChart("Audio", source, func(rec recording, voices []voice, r *request) (*figure.Figure, error) {
		f := &figure.Figure{Title: words.Title("Sound", rec.name), Columns: min(2, len(voices))}
		for _, v := range voices {
			player, note, err := rec.player(v.spectra(), maxSoundSamples/max(2, len(voices)), r)
			if err != nil {
				return nil, err
			}
			f.Subtitle, f.Children = note, append(f.Children, v.titled(player))
		}
		return f, nil
	})
}

// Excerpt keeps the sound of [Audio] between two times, in seconds.
func (c Chart) Excerpt(from, to float64) Chart {
	c.request.excerpt = figure.Range{Min: from, Max: to}
	return c.asking("Excerpt")
}

// player returns spectra as a sound of at most limit samples, and a sentence on what was lost.
func (rec recording) player(spectra [][]complex128, limit int, r *request) (f *figure.Figure, note string, err error) {
	// Dropping the upper bins, and shrinking the frames to match, lowers the rate without aliasing.
	step := 1
	for len(rec.Samples)/step > limit && rec.Rate/(2*step) >= minSoundRate && rec.Window%(4*step) == 0 && rec.Hop%(2*step) == 0 {
		step *= 2
	}
	low := make([][]complex128, len(spectra))
	for t, spectrum := range spectra {
		low[t] = spectrum[:rec.Window/step/2+1]
	}
	samples, rate := audio.InverseSTFT(low, rec.Window/step, rec.Hop/step), (rec.Rate+step/2)/step
	if step > 1 {
		note = fmt.Sprintf("Frequencies up to %d Hz.", rate/2)
	}
	length := float64(len(samples)) / float64(rate)
	kept := figure.Range{Max: length}
	if r.has("Excerpt") {
		kept = r.excerpt
		if !(kept.Min >= 0 && kept.Min < min(kept.Max, length)) {
			return nil, "", fmt.Errorf("Excerpt(%g, %g): give a start and a later end within the %.1f s of sound", kept.Min, kept.Max, length)
		}
	}
	kept.Max = min(kept.Max, length, kept.Min+float64(limit)/float64(rate))
	if kept.Max-kept.Min < length {
		samples = samples[int(kept.Min*float64(rate)):int(kept.Max*float64(rate))]
		note = words.Sentences(note, fmt.Sprintf("From %.1f to %.1f s.", kept.Min, kept.Max))
	}
	if peak := floats.Norm(samples, math.Inf(1)); peak > 0 {
		floats.Scale(0.8/peak, samples)
	}
	var wav bytes.Buffer
	err = audio.WriteWAV(&wav, samples, rate)
	return &figure.Figure{WAV: wav.Bytes()}, note, err
}
