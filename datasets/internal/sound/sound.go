// Package sound reads a WAV file as a spectrogram.
package sound

import (
	"fmt"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is the WAV file.
var Format = format.Format{
	Name:  "a WAV file",
	Match: func(f *format.File) bool { return audio.IsWAV(f.Head) },
	Read:  read,
}

// maxFrameSeconds is long enough to resolve semitones, and short enough to follow a melody.
const maxFrameSeconds = 0.07

func read(f *format.File, _ format.Options) (*nmfkit.Data, error) {
	content, err := f.Bytes()
	if err != nil {
		return nil, err
	}
	clip, err := audio.ReadWAV(content)
	if err != nil {
		return nil, err
	}
	size := 2
	for 2*size <= min(len(clip.Samples)/clip.Channels, int(maxFrameSeconds*float64(clip.Rate))) {
		size *= 2
	}
	d, err := Spectrogram(clip, size, "magnitude", cmplx.Abs)
	if err != nil {
		return nil, err
	}
	d = format.Note(d, fmt.Sprintf("the sound is read as a magnitude spectrogram, with a Hamming window of %d samples and a hop of %d", size, size/2))
	if clip.Channels > 1 {
		d = format.Note(d, fmt.Sprintf("its %d channels are averaged", clip.Channels))
	}
	return d, nil
}

// Spectrogram returns frames × frequencies, for frames of size samples that overlap by half.
func Spectrogram(clip audio.Clip, size int, quantity string, measure func(complex128) float64) (*nmfkit.Data, error) {
	const bytesPerSample = 32 // The mean of the channels, its complex spectra and their magnitudes.
	if err := memory.Check(bytesPerSample * float64(len(clip.Samples)/clip.Channels)); err != nil {
		return nil, fmt.Errorf("for its spectrogram %w: export a shorter part of the sound", err)
	}
	sound := &nmfkit.Sound{Samples: clip.Mono(), Rate: clip.Rate, Window: size, Hop: size / 2}
	spectra := audio.STFT(sound.Samples, sound.Window, sound.Hop)
	if len(spectra) == 0 {
		return nil, fmt.Errorf("the sound has %d samples: a spectrogram needs at least %d", len(sound.Samples), size)
	}
	times, frequencies := make([]float64, len(spectra)), make([]float64, size/2+1)
	cells := make([]float64, 0, len(times)*len(frequencies))
	for i, spectrum := range spectra {
		times[i] = float64(i*sound.Hop+size/2) / float64(clip.Rate)
		for _, c := range spectrum {
			cells = append(cells, measure(c))
		}
	}
	for j := range frequencies {
		frequencies[j] = float64(j) * float64(clip.Rate) / float64(size)
	}
	return nmfkit.NewData(mat.NewDense(len(times), len(frequencies), cells)).WithInfo(nmfkit.Info{
		Quantity: quantity, Sound: sound,
		Rows:    nmfkit.Dimension{Noun: "frame", Axis: &nmfkit.Axis{Name: "time", Unit: "s", Values: times}},
		Columns: nmfkit.Dimension{Noun: "frequency", Axis: &nmfkit.Axis{Name: "frequency", Unit: "Hz", Values: frequencies}},
	}), nil
}
